version: 1
paths:
- {k_factor_db: 3.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
antennas: {rx: 3, rx_spacing_wavelengths: 0.5, rx_los_angle_deg: 20.0}
