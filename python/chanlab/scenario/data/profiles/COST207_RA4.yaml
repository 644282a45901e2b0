standard: COST 207
note: Implementations differ on the K factor, 4.93 or 6.69. This is 4.93.
paths:
  - {delay_s: 0, power_db: 0, k_factor_db: 6.925, los_doppler_ratio: 0.7}
  - {delay_s: 200e-9, power_db: -2}
  - {delay_s: 400e-9, power_db: -10}
  - {delay_s: 600e-9, power_db: -20}
