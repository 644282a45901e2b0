standard: 3GPP TS 38.101-4 B.2.1
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 10e-9, power_db: -2.2}
  - {delay_s: 20e-9, power_db: -0.6}
  - {delay_s: 30e-9, power_db: -0.6}
  - {delay_s: 35e-9, power_db: -0.3}
  - {delay_s: 45e-9, power_db: -1.2}
  - {delay_s: 55e-9, power_db: -5.9}
  - {delay_s: 120e-9, power_db: -2.2}
  - {delay_s: 170e-9, power_db: -0.8}
  - {delay_s: 245e-9, power_db: -6.3}
  - {delay_s: 330e-9, power_db: -7.5}
  - {delay_s: 480e-9, power_db: -7.1}
