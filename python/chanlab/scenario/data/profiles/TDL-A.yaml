standard: 3GPP TR 38.901 7.7.2
note: The delays are for 100 ns. Set delay_spread_s to scale them.
nominal_delay_spread_s: 100e-9
paths:
  - {delay_s: 0, power_db: -13.4}
  - {delay_s: 38.19e-9, power_db: 0}
  - {delay_s: 40.25e-9, power_db: -2.2}
  - {delay_s: 58.68e-9, power_db: -4}
  - {delay_s: 46.1e-9, power_db: -6}
  - {delay_s: 53.75e-9, power_db: -8.2}
  - {delay_s: 67.08e-9, power_db: -9.9}
  - {delay_s: 57.5e-9, power_db: -10.5}
  - {delay_s: 76.18e-9, power_db: -7.5}
  - {delay_s: 153.75e-9, power_db: -15.9}
  - {delay_s: 189.78e-9, power_db: -6.6}
  - {delay_s: 222.42e-9, power_db: -16.7}
  - {delay_s: 217.18e-9, power_db: -12.4}
  - {delay_s: 249.42e-9, power_db: -15.2}
  - {delay_s: 251.19e-9, power_db: -10.8}
  - {delay_s: 305.82e-9, power_db: -11.3}
  - {delay_s: 408.1e-9, power_db: -12.7}
  - {delay_s: 445.79e-9, power_db: -16.2}
  - {delay_s: 456.95e-9, power_db: -18.3}
  - {delay_s: 479.66e-9, power_db: -18.9}
  - {delay_s: 500.66e-9, power_db: -16.6}
  - {delay_s: 530.43e-9, power_db: -19.9}
  - {delay_s: 965.86e-9, power_db: -29.7}
