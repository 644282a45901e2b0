version: 1
arrivals: {model: weibull, mean_interval_s: 1.0e-06, decay_s: 2.0e-06, shape: 1.5, phases: random}
speed_m_s: 30.0
carrier_hz: 2000000000.0
