version: 1
sample_rate_hz: 1e6
carrier_hz: 1.8e9
path_loss: {exponent: 3, sigma_db: 4, decorrelation_m: 20}
nodes:
  west: {position_m: [0, 0, 10], noise_db: -125}
  east: {position_m: [200, 0, 10]}
  car: {track_m: [[0, 20, 30, 1.5], [4, 100, 45, 1.5]], noise_db: -125}
links:
  - {between: [west, car], profile: TDL-D, delay_spread_s: 100e-9}
  - {from: east, to: car, profile: CDL-A, delay_spread_s: 100e-9}
