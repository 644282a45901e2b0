version: 1
speed_m_s: 30.0
noise: {snr_db: 20.0}
carrier_hz: 2000000000.0
timeline:
- {profile: EPA, duration_s: 0.02}
- paths:
  - {}
  gain_db: -6.0
  noise: {snr_db: 10.0}
  duration_s: 0.01
  fade_s: 0.004
- arrivals: {model: saleh_valenzuela}
  max_doppler_hz: 20.0
  duration_s: 0.01
loop: true
