standard: 3GPP TS 36.101 / 36.104 B.2
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 30e-9, power_db: -1.5}
  - {delay_s: 150e-9, power_db: -1.4}
  - {delay_s: 310e-9, power_db: -3.6}
  - {delay_s: 370e-9, power_db: -0.6}
  - {delay_s: 710e-9, power_db: -9.1}
  - {delay_s: 1090e-9, power_db: -7}
  - {delay_s: 1730e-9, power_db: -12}
  - {delay_s: 2510e-9, power_db: -16.9}
