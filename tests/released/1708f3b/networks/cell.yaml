sample_rate_hz: 1e6
nodes:
  station: {sends: "zmq:2000,2002", receives: "zmq:2001,2003", noise_db: -50, signal_power: 2}
  near: {sends: "zmq:2101", receives: "zmq:2100", noise_db: -40, signal_power: keyed}
  jammer: {sends: {address: jamming.cf32, loop: true}}
links:
  - {between: [station, near], reciprocal: true, profile: EVA, max_doppler_hz: 70, gain_db: -20}
  - {from: jammer, to: [near, station], scenario: ../scenarios/spectra.yaml, gain_db: -30}
