standard: CCIR Recommendation 520
note: The same as HF_mid_quiet. The Doppler is the spread, which is two sigma.
max_doppler_hz: 0.1
paths:
  - {delay_s: 0, power_db: 0, spectrum: gaussian}
  - {delay_s: 0.5e-3, power_db: 0, spectrum: gaussian}
