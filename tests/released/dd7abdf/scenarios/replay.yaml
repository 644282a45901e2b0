# From 40 snapshots, down to 48 dB below the peak.
# They showed an RMS delay spread of 2.58 µs and a gain of -0.0 dB.
version: 1
replay: {sounding: ../soundings/echo, loop: true}
