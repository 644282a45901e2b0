standard: 3GPP TR 38.901 7.7.2
note: The delays are for 100 ns. Set delay_spread_s to scale them.
nominal_delay_spread_s: 100e-9
paths:
  - {delay_s: 0, power_db: -0.0027, k_factor_db: 22, los_doppler_ratio: 0.7}
  - {delay_s: 51.33e-9, power_db: -15.8}
  - {delay_s: 54.4e-9, power_db: -18.1}
  - {delay_s: 56.3e-9, power_db: -19.8}
  - {delay_s: 54.4e-9, power_db: -22.9}
  - {delay_s: 71.12e-9, power_db: -22.4}
  - {delay_s: 190.92e-9, power_db: -18.6}
  - {delay_s: 192.93e-9, power_db: -20.8}
  - {delay_s: 195.89e-9, power_db: -22.6}
  - {delay_s: 264.26e-9, power_db: -22.3}
  - {delay_s: 371.36e-9, power_db: -25.6}
  - {delay_s: 545.24e-9, power_db: -20.2}
  - {delay_s: 1200.34e-9, power_db: -29.8}
  - {delay_s: 2065.19e-9, power_db: -29.2}
