version: 1
scatterers: {shape: disc, distance_m: 1000.0, radius_m: 100.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
antennas: {rx: 2, rx_spacing_wavelengths: 10.0}
uplink: true
