version: 1
speed_m_s: 30.0
arrivals: {model: saleh_valenzuela, phases: deterministic}
carrier_hz: 2000000000.0
