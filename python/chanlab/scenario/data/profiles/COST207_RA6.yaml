standard: COST 207
paths:
  - {delay_s: 0, power_db: 0, k_factor_db: 6.925, los_doppler_ratio: 0.7}
  - {delay_s: 100e-9, power_db: -4}
  - {delay_s: 200e-9, power_db: -8}
  - {delay_s: 300e-9, power_db: -12}
  - {delay_s: 400e-9, power_db: -16}
  - {delay_s: 500e-9, power_db: -20}
