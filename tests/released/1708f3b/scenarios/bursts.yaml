version: 1
paths:
- {k_factor_db: 0.0}
speed_m_s: 30.0
bursts: {mean_on_s: 0.01, mean_off_s: 0.01}
carrier_hz: 2000000000.0
