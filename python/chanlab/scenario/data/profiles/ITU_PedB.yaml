standard: ITU-R M.1225
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 200e-9, power_db: -0.9}
  - {delay_s: 800e-9, power_db: -4.9}
  - {delay_s: 1200e-9, power_db: -8}
  - {delay_s: 2300e-9, power_db: -7.8}
  - {delay_s: 3700e-9, power_db: -23.9}
