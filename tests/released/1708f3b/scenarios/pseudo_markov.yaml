version: 1
arrivals:
  model: pseudo_markov
  decay_s: 2.0e-06
  states:
  - {mean_interval_s: 2.0e-07, mean_paths: 4.0}
  - mean_interval_s: 2.0e-06
    path_count_weights: [1.0]
speed_m_s: 30.0
carrier_hz: 2000000000.0
