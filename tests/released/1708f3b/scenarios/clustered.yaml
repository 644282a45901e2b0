version: 1
profile: CDL-C
speed_m_s: 30.0
delay_spread_s: 3.0e-07
carrier_hz: 2000000000.0
antennas: {tx: 2, rx: 2}
travel: {azimuth_deg: 90.0}
