standard: 3GPP TR 38.901 7.7.2
note: The delays are for 100 ns. Set delay_spread_s to scale them.
nominal_delay_spread_s: 100e-9
paths:
  - {delay_s: 0, power_db: -4.4}
  - {delay_s: 20.99e-9, power_db: -1.2}
  - {delay_s: 22.19e-9, power_db: -3.5}
  - {delay_s: 23.29e-9, power_db: -5.2}
  - {delay_s: 21.76e-9, power_db: -2.5}
  - {delay_s: 63.66e-9, power_db: 0}
  - {delay_s: 64.48e-9, power_db: -2.2}
  - {delay_s: 65.6e-9, power_db: -3.9}
  - {delay_s: 65.84e-9, power_db: -7.4}
  - {delay_s: 79.35e-9, power_db: -7.1}
  - {delay_s: 82.13e-9, power_db: -10.7}
  - {delay_s: 93.36e-9, power_db: -11.1}
  - {delay_s: 122.85e-9, power_db: -5.1}
  - {delay_s: 130.83e-9, power_db: -6.8}
  - {delay_s: 217.04e-9, power_db: -8.7}
  - {delay_s: 271.05e-9, power_db: -13.2}
  - {delay_s: 425.89e-9, power_db: -13.9}
  - {delay_s: 460.03e-9, power_db: -13.9}
  - {delay_s: 549.02e-9, power_db: -15.8}
  - {delay_s: 560.77e-9, power_db: -17.1}
  - {delay_s: 630.65e-9, power_db: -16}
  - {delay_s: 663.74e-9, power_db: -15.7}
  - {delay_s: 704.27e-9, power_db: -21.6}
  - {delay_s: 865.23e-9, power_db: -22.8}
