standard: ITU-R M.1225
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 110e-9, power_db: -9.7}
  - {delay_s: 190e-9, power_db: -19.2}
  - {delay_s: 410e-9, power_db: -22.8}
