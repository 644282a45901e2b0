standard: 3GPP TR 38.901 7.7.2
note: The delays are for 100 ns. Set delay_spread_s to scale them.
nominal_delay_spread_s: 100e-9
paths:
  - {delay_s: 0, power_db: 0}
  - {delay_s: 10.72e-9, power_db: -2.2}
  - {delay_s: 21.55e-9, power_db: -4}
  - {delay_s: 20.95e-9, power_db: -3.2}
  - {delay_s: 28.7e-9, power_db: -9.8}
  - {delay_s: 29.86e-9, power_db: -1.2}
  - {delay_s: 37.52e-9, power_db: -3.4}
  - {delay_s: 50.55e-9, power_db: -5.2}
  - {delay_s: 36.81e-9, power_db: -7.6}
  - {delay_s: 36.97e-9, power_db: -3}
  - {delay_s: 57e-9, power_db: -8.9}
  - {delay_s: 52.83e-9, power_db: -9}
  - {delay_s: 110.21e-9, power_db: -4.8}
  - {delay_s: 127.56e-9, power_db: -5.7}
  - {delay_s: 154.74e-9, power_db: -7.5}
  - {delay_s: 178.42e-9, power_db: -1.9}
  - {delay_s: 201.69e-9, power_db: -7.6}
  - {delay_s: 282.94e-9, power_db: -12.2}
  - {delay_s: 302.19e-9, power_db: -9.8}
  - {delay_s: 361.87e-9, power_db: -11.4}
  - {delay_s: 410.67e-9, power_db: -14.9}
  - {delay_s: 427.9e-9, power_db: -9.2}
  - {delay_s: 478.34e-9, power_db: -11.3}
