standard: 3GPP TS 25.141, moving propagation
paths:
  - {delay_s: 0, spectrum: static}
  - {delay_s: 3.5e-6, spectrum: static, delay_swing: {amplitude_s: 2.5e-6, period_s: 157.0796}}
