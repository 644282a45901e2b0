version: 1
paths:
- {k_factor_db: 6.0, los_doppler_hz: 50.0}
- {delay_s: 1.3e-06, envelope: nakagami, nakagami_m: 2.0}
- {delay_s: 2.6e-06, envelope: weibull, weibull_shape: 3.0}
- {delay_s: 3.9e-06, envelope: lognormal, sigma_db: 4.0}
- {delay_s: 5.2e-06, envelope: suzuki, sigma_db: 5.0, suzuki_cycles: 3.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
normalize: false
