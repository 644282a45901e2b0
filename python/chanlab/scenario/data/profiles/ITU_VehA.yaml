standard: ITU-R M.1225
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 310e-9, power_db: -1}
  - {delay_s: 710e-9, power_db: -9}
  - {delay_s: 1090e-9, power_db: -10}
  - {delay_s: 1730e-9, power_db: -15}
  - {delay_s: 2510e-9, power_db: -20}
