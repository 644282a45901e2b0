version: 1
profile: EPA
speed_m_s: 30.0
polarization:
  tx_turning: {time_s: 0.03, pattern: dipole}
carrier_hz: 2000000000.0
