standard: 3GPP TR 38.901 7.7.2
note: The delays are for 100 ns. Set delay_spread_s to scale them.
nominal_delay_spread_s: 100e-9
paths:
  - {delay_s: 0, power_db: -0.0015, k_factor_db: 13.3, los_doppler_ratio: 0.7}
  - {delay_s: 3.5e-9, power_db: -18.8}
  - {delay_s: 61.2e-9, power_db: -21}
  - {delay_s: 136.3e-9, power_db: -22.8}
  - {delay_s: 140.5e-9, power_db: -17.9}
  - {delay_s: 180.4e-9, power_db: -20.1}
  - {delay_s: 259.6e-9, power_db: -21.9}
  - {delay_s: 177.5e-9, power_db: -22.9}
  - {delay_s: 404.2e-9, power_db: -27.8}
  - {delay_s: 793.7e-9, power_db: -23.6}
  - {delay_s: 942.4e-9, power_db: -24.8}
  - {delay_s: 970.8e-9, power_db: -30}
  - {delay_s: 1252.5e-9, power_db: -27.7}
