version: 1
arrivals: {model: saleh_valenzuela}
speed_m_s: 30.0
polarization: {}
carrier_hz: 2000000000.0
walk:
  area_m: 0.4
  areas: 4
  sigma_db: 3.0
  coupling_range_db: [-12.0, -3.0]
  spread_range_s: [1.0e-07, 1.0e-06]
