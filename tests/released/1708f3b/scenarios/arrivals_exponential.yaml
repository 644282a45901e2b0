version: 1
arrivals: {model: exponential, rms_delay_spread_s: 1.0e-06, taps: 8}
speed_m_s: 30.0
carrier_hz: 2000000000.0
