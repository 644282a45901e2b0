# From 40 snapshots, down to 48 dB below the peak.
# They showed an RMS delay spread of 2.58 µs and a gain of -0.0 dB.
version: 1
paths:
- {spectrum: static}
- {delay_s: 7.5e-06, power_db: -8.0, spectrum: static}
