standard: ITU-R M.1225
paths:
  - {delay_s: 0, power_db: 0, spectrum: flat}
  - {delay_s: 100e-9, power_db: -3.6, spectrum: flat}
  - {delay_s: 200e-9, power_db: -7.2, spectrum: flat}
  - {delay_s: 300e-9, power_db: -10.8, spectrum: flat}
  - {delay_s: 500e-9, power_db: -18, spectrum: flat}
  - {delay_s: 700e-9, power_db: -25.2, spectrum: flat}
