version: 1
profile: AWGN
speed_m_s: 30.0
carrier_hz: 2000000000.0
path_loss: {model: free_space, relative: true}
track:
  range_m:
  - [0.0, 9000.0]
  - [1.0, 8400.0]
  - [2.0, 7900.0]
  whole_delay: true
