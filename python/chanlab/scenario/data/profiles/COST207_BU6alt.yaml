standard: COST 207
paths:
  - {delay_s: 0, power_db: -2.5}
  - {delay_s: 300e-9, power_db: 0}
  - {delay_s: 1000e-9, power_db: -3, spectrum: gaus1}
  - {delay_s: 1600e-9, power_db: -5, spectrum: gaus1}
  - {delay_s: 5000e-9, power_db: -2, spectrum: gaus2}
  - {delay_s: 6600e-9, power_db: -4, spectrum: gaus2}
