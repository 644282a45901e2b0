version: 1
paths:
- delay_s: 4.0e-06
  delay_swing: {amplitude_s: 2.0e-06, period_s: 0.05, phase_deg: 10.0}
- extra_delay_s:
  - [0.0, 0.0]
  - [0.05, 6.0e-06]
- {birth_s: 0.01, death_s: 0.04, ramp_s: 0.005}
- spectrum: static
  train: {ds_m: 10.0, dmin_m: 1.0, speed_m_s: 100.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
