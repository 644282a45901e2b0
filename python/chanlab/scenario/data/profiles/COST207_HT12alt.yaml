standard: COST 207
paths:
  - {delay_s: 0, power_db: -10}
  - {delay_s: 100e-9, power_db: -8}
  - {delay_s: 300e-9, power_db: -6}
  - {delay_s: 500e-9, power_db: -4}
  - {delay_s: 700e-9, power_db: 0, spectrum: gaus1}
  - {delay_s: 1000e-9, power_db: 0, spectrum: gaus1}
  - {delay_s: 1300e-9, power_db: -4, spectrum: gaus1}
  - {delay_s: 15000e-9, power_db: -8, spectrum: gaus2}
  - {delay_s: 15200e-9, power_db: -9, spectrum: gaus2}
  - {delay_s: 15700e-9, power_db: -10, spectrum: gaus2}
  - {delay_s: 17200e-9, power_db: -12, spectrum: gaus2}
  - {delay_s: 20000e-9, power_db: -14, spectrum: gaus2}
