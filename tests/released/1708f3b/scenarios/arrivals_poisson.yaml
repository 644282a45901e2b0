version: 1
arrivals: {model: poisson, mean_interval_s: 1.0e-06, decay_s: 2.0e-06, sigma_db: 3.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
