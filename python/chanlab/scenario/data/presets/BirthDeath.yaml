standard: 3GPP TS 25.104 B.4, birth-death
note: Every delay has 5 µs added, so that none is negative.
birth_death:
  delays_s: [0, 1e-6, 2e-6, 3e-6, 4e-6, 5e-6, 6e-6, 7e-6, 8e-6, 9e-6, 10e-6]
  hop_s: 0.191
