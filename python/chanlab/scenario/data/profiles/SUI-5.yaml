standard: IEEE 802.16.3c-01/29r4, omni antenna
note: Implementations differ on the antenna correlation, 0.3 or 0.5. This is 0.3.
max_doppler_hz: 2.5
rx_envelope_correlation: 0.3
paths:
  - {delay_s: 0, power_db: 0, spectrum: rounded, doppler_ratio: 0.8}
  - {delay_s: 4000e-9, power_db: -5, spectrum: rounded, doppler_ratio: 0.6}
  - {delay_s: 10000e-9, power_db: -10, spectrum: rounded}
