standard: ITU-R M.1225
paths:
  - {delay_s: 0, power_db: -2.5}
  - {delay_s: 300e-9, power_db: 0}
  - {delay_s: 8900e-9, power_db: -12.8}
  - {delay_s: 12900e-9, power_db: -10}
  - {delay_s: 17100e-9, power_db: -25.2}
  - {delay_s: 20000e-9, power_db: -16}
