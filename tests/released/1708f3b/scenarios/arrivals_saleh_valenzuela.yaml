version: 1
arrivals: {model: saleh_valenzuela, phases: deterministic}
speed_m_s: 30.0
carrier_hz: 2000000000.0
