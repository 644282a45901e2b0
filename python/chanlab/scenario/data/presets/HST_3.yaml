standard: 3GPP TS 36.141, high-speed train scenario 3
max_doppler_hz: 1150
paths:
  - {spectrum: static, train: {ds_m: 300, dmin_m: 2, speed_m_s: 83.3333}}
