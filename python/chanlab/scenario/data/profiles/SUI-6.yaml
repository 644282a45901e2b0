standard: IEEE 802.16.3c-01/29r4, omni antenna
max_doppler_hz: 0.5
rx_envelope_correlation: 0.3
paths:
  - {delay_s: 0, power_db: 0, spectrum: rounded, doppler_ratio: 0.8}
  - {delay_s: 14000e-9, power_db: -10, spectrum: rounded, doppler_ratio: 0.6}
  - {delay_s: 20000e-9, power_db: -14, spectrum: rounded}
