version: 1
profile: TGn-D
speed_m_s: 30.0
carrier_hz: 2000000000.0
antennas: {tx: 2, rx: 2}
path_loss: {environment: TGn-D, relative: true}
distance_m: 8.0
