standard: 3GPP TS 36.101 / 36.104 B.2
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 30e-9, power_db: -1}
  - {delay_s: 70e-9, power_db: -2}
  - {delay_s: 90e-9, power_db: -3}
  - {delay_s: 110e-9, power_db: -8}
  - {delay_s: 190e-9, power_db: -17.2}
  - {delay_s: 410e-9, power_db: -20.8}
