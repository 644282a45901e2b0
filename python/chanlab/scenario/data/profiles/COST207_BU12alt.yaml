standard: COST 207
paths:
  - {delay_s: 0, power_db: -7.7}
  - {delay_s: 100e-9, power_db: -3.4}
  - {delay_s: 300e-9, power_db: -1.3}
  - {delay_s: 700e-9, power_db: 0, spectrum: gaus1}
  - {delay_s: 1600e-9, power_db: -2.3, spectrum: gaus1}
  - {delay_s: 2200e-9, power_db: -5.6, spectrum: gaus2}
  - {delay_s: 3100e-9, power_db: -7.4, spectrum: gaus2}
  - {delay_s: 5000e-9, power_db: -1.4, spectrum: gaus2}
  - {delay_s: 6000e-9, power_db: -1.6, spectrum: gaus2}
  - {delay_s: 7200e-9, power_db: -6.7, spectrum: gaus2}
  - {delay_s: 8100e-9, power_db: -9.8, spectrum: gaus2}
  - {delay_s: 10000e-9, power_db: -15.1, spectrum: gaus2}
