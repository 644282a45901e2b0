standard: 3GPP TS 36.101, high-speed train
max_doppler_hz: 750
paths:
  - {spectrum: static, train: {ds_m: 300, dmin_m: 2, speed_m_s: 83.3333}}
