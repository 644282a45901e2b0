standard: 3GPP TS 36.141, high-speed train scenario 1-500b
max_doppler_hz: 1750
paths:
  - {spectrum: static, train: {ds_m: 1000, dmin_m: 50, speed_m_s: 138.889}}
