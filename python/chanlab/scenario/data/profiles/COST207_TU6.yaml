standard: COST 207
paths:
  - {delay_s: 0, power_db: -3}
  - {delay_s: 200e-9, power_db: 0}
  - {delay_s: 600e-9, power_db: -2, spectrum: gaus1}
  - {delay_s: 1600e-9, power_db: -6, spectrum: gaus1}
  - {delay_s: 2400e-9, power_db: -8, spectrum: gaus2}
  - {delay_s: 5000e-9, power_db: -10, spectrum: gaus2}
