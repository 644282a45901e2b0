version: 1
birth_death:
  delays_s: [0.0, 1.0e-06, 2.0e-06, 5.0e-06]
  hop_s: 0.007
speed_m_s: 30.0
carrier_hz: 2000000000.0
