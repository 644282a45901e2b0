standard: COST 207
paths:
  - {delay_s: 0, power_db: -4}
  - {delay_s: 100e-9, power_db: -3}
  - {delay_s: 300e-9, power_db: 0}
  - {delay_s: 500e-9, power_db: -2.6}
  - {delay_s: 800e-9, power_db: -3, spectrum: gaus1}
  - {delay_s: 1100e-9, power_db: -5, spectrum: gaus1}
  - {delay_s: 1300e-9, power_db: -7, spectrum: gaus1}
  - {delay_s: 1700e-9, power_db: -5, spectrum: gaus1}
  - {delay_s: 2300e-9, power_db: -6.5, spectrum: gaus2}
  - {delay_s: 3100e-9, power_db: -8.6, spectrum: gaus2}
  - {delay_s: 3200e-9, power_db: -11, spectrum: gaus2}
  - {delay_s: 5000e-9, power_db: -10, spectrum: gaus2}
