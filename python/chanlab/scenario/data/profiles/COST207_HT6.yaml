standard: COST 207
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 200e-9, power_db: -2}
  - {delay_s: 400e-9, power_db: -4}
  - {delay_s: 600e-9, power_db: -7}
  - {delay_s: 15000e-9, power_db: -6, spectrum: gaus2}
  - {delay_s: 17200e-9, power_db: -12, spectrum: gaus2}
