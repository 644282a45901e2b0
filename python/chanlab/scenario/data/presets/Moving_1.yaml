standard: 3GPP TS 36.141, moving propagation scenario 1
note: Every delay has 5 µs added, so that none is negative.
max_doppler_hz: 200
paths:
  - {delay_s: 5000e-9, power_db: -1, delay_swing: &swing {amplitude_s: 5e-6, period_s: 157.0796}}
  - {delay_s: 5050e-9, power_db: -1, delay_swing: *swing}
  - {delay_s: 5120e-9, power_db: -1, delay_swing: *swing}
  - {delay_s: 5200e-9, power_db: 0, delay_swing: *swing}
  - {delay_s: 5230e-9, power_db: 0, delay_swing: *swing}
  - {delay_s: 5500e-9, power_db: 0, delay_swing: *swing}
  - {delay_s: 6600e-9, power_db: -3, delay_swing: *swing}
  - {delay_s: 7300e-9, power_db: -5, delay_swing: *swing}
  - {delay_s: 10000e-9, power_db: -7, delay_swing: *swing}
