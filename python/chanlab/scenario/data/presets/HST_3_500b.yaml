standard: 3GPP TS 36.141, high-speed train scenario 3-500b
max_doppler_hz: 1750
paths:
  - {spectrum: static, train: {ds_m: 300, dmin_m: 2, speed_m_s: 138.889}}
