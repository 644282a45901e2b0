version: 1
profile: NTN-TDL-C
speed_m_s: 30.0
delay_spread_s: 5.0e-09
carrier_hz: 2000000000.0
track:
  orbit: {altitude_m: 600000.0, elevation_deg: 50.0}
