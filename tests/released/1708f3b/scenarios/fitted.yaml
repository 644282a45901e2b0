# From 40 snapshots, down to 50 dB below the peak.
# RMS delay spread: 2.58 µs. Gain: -0.1 dB.
version: 1
paths:
- {spectrum: static}
- {delay_s: 7.50003e-06, power_db: -8.0, spectrum: static}
