standard: ITU-R F.1487
max_doppler_hz: 1
paths:
  - {delay_s: 0, power_db: 0, spectrum: gaussian}
  - {delay_s: 2e-3, power_db: 0, spectrum: gaussian}
