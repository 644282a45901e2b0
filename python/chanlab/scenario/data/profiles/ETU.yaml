standard: 3GPP TS 36.101 / 36.104 B.2
paths:
  - {delay_s: 0, power_db: -1}
  - {delay_s: 50e-9, power_db: -1}
  - {delay_s: 120e-9, power_db: -1}
  - {delay_s: 200e-9, power_db: 0}
  - {delay_s: 230e-9, power_db: 0}
  - {delay_s: 500e-9, power_db: 0}
  - {delay_s: 1600e-9, power_db: -3}
  - {delay_s: 2300e-9, power_db: -5}
  - {delay_s: 5000e-9, power_db: -7}
