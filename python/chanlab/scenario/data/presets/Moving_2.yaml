standard: 3GPP TS 36.141, moving propagation scenario 2
note: Every delay has 5 µs added, so that none is negative.
paths:
  - {delay_s: 5e-6, spectrum: static, delay_swing: {amplitude_s: 5e-6, period_s: 48.3322}}
