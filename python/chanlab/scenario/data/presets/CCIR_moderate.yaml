standard: CCIR Recommendation 520
note: The same as HF_mid_moderate. The Doppler is the spread, which is two sigma.
max_doppler_hz: 0.5
paths:
  - {delay_s: 0, power_db: 0, spectrum: gaussian}
  - {delay_s: 1e-3, power_db: 0, spectrum: gaussian}
