standard: 3GPP TS 38.101-4 B.2.1
paths:
  - {delay_s: 0, power_db: -15.5}
  - {delay_s: 10e-9, power_db: 0}
  - {delay_s: 15e-9, power_db: -5.1}
  - {delay_s: 20e-9, power_db: -5.1}
  - {delay_s: 25e-9, power_db: -9.6}
  - {delay_s: 50e-9, power_db: -8.2}
  - {delay_s: 65e-9, power_db: -13.1}
  - {delay_s: 75e-9, power_db: -11.5}
  - {delay_s: 105e-9, power_db: -11}
  - {delay_s: 135e-9, power_db: -16.2}
  - {delay_s: 150e-9, power_db: -16.6}
  - {delay_s: 290e-9, power_db: -26.2}
