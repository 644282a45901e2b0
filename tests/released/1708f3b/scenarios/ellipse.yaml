version: 1
scatterers: {shape: ellipse, distance_m: 200.0, max_excess_delay_s: 2.0e-06}
speed_m_s: 30.0
carrier_hz: 2000000000.0
