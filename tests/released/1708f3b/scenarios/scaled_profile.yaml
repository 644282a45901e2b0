{version: 1, profile: TDL-D, speed_m_s: 30.0, delay_spread_s: 1.0e-06, k_factor_db: 4.0, carrier_hz: 2000000000.0}
