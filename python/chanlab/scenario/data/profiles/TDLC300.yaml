standard: 3GPP TS 38.101-4 B.2.1
paths:
  - {delay_s: 0, power_db: -6.9}
  - {delay_s: 65e-9, power_db: 0}
  - {delay_s: 70e-9, power_db: -7.7}
  - {delay_s: 190e-9, power_db: -2.5}
  - {delay_s: 195e-9, power_db: -2.4}
  - {delay_s: 200e-9, power_db: -9.9}
  - {delay_s: 240e-9, power_db: -8}
  - {delay_s: 325e-9, power_db: -6.6}
  - {delay_s: 520e-9, power_db: -7.1}
  - {delay_s: 1045e-9, power_db: -13}
  - {delay_s: 1510e-9, power_db: -14.2}
  - {delay_s: 2595e-9, power_db: -16}
