version: 1
arrivals: {model: delta_k, mean_interval_s: 1.0e-06, decay_s: 2.0e-06, delta_s: 5.0e-07, k: 2.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
