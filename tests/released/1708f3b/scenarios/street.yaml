version: 1
street: {width_m: 20.0, distance_m: 100.0, tx_offset_m: 3.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
