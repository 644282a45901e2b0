version: 1
profile: ETU
speed_m_s: 30.0
gain_db: -3.0
noise: {snr_db: 15.0}
carrier_hz: 2000000000.0
signal_power: 0.5
radio: {carrier_offset_hz: 900.0, clock_offset_ppm: 40.0, dc_db: -20.0}
