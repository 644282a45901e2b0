standard: ITU-R M.1225
paths:
  - {delay_s: 0, power_db: 0, spectrum: flat}
  - {delay_s: 50e-9, power_db: -3, spectrum: flat}
  - {delay_s: 110e-9, power_db: -10, spectrum: flat}
  - {delay_s: 170e-9, power_db: -18, spectrum: flat}
  - {delay_s: 290e-9, power_db: -26, spectrum: flat}
  - {delay_s: 310e-9, power_db: -32, spectrum: flat}
