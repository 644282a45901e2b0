version: 1
profile: EPA
speed_m_s: 30.0
polarization:
  coupling_sigma_db: 3.0
  coupling_time_s: 0.02
  branch_correlation: 0.3
  tx_turning: {time_s: 0.03}
carrier_hz: 2000000000.0
