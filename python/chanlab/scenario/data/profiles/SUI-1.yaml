standard: IEEE 802.16.3c-01/29r4, omni antenna
max_doppler_hz: 0.5
rx_envelope_correlation: 0.7
paths:
  - {delay_s: 0, power_db: 0, spectrum: rounded, doppler_ratio: 0.8, k_factor_db: 6.021}
  - {delay_s: 400e-9, power_db: -15, spectrum: rounded, doppler_ratio: 0.6}
  - {delay_s: 900e-9, power_db: -20, spectrum: rounded}
