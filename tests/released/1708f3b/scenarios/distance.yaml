version: 1
profile: EPA
speed_m_s: 30.0
noise:
  budget: {tx_power_dbm: 0.0, noise_figure_db: 5.0}
carrier_hz: 2000000000.0
path_loss: {exponent: 3.0, sigma_db: 4.0, decorrelation_m: 1.0, relative: true}
distance_m:
- [0.0, 100.0]
- [0.06, 102.0]
