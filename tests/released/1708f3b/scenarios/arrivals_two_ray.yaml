version: 1
arrivals: {model: two_ray, rms_delay_spread_s: 1.0e-06, echo_db: -3.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
