standard: COST 207
paths:
  - {delay_s: 0, power_db: -7}
  - {delay_s: 200e-9, power_db: -3}
  - {delay_s: 400e-9, power_db: -1}
  - {delay_s: 800e-9, power_db: 0, spectrum: gaus1}
  - {delay_s: 1600e-9, power_db: -2, spectrum: gaus1}
  - {delay_s: 2200e-9, power_db: -6, spectrum: gaus2}
  - {delay_s: 3200e-9, power_db: -7, spectrum: gaus2}
  - {delay_s: 5000e-9, power_db: -1, spectrum: gaus2}
  - {delay_s: 6000e-9, power_db: -2, spectrum: gaus2}
  - {delay_s: 7200e-9, power_db: -7, spectrum: gaus2}
  - {delay_s: 8200e-9, power_db: -10, spectrum: gaus2}
  - {delay_s: 10000e-9, power_db: -15, spectrum: gaus2}
