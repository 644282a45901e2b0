standard: COST 207
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 100e-9, power_db: -1.5}
  - {delay_s: 300e-9, power_db: -4.5}
  - {delay_s: 500e-9, power_db: -7.5}
  - {delay_s: 15000e-9, power_db: -8, spectrum: gaus2}
  - {delay_s: 17200e-9, power_db: -17.7, spectrum: gaus2}
