# From 40 snapshots, down to 50 dB below the peak.
# RMS delay spread: 2.58 µs. Gain: -0.1 dB.
version: 1
replay: {sounding: ../soundings/echo, loop: true}
