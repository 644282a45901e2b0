replay:
  duration_s: 0.008
  lead_s: 4.0e-06
  sounding: ../soundings/dense
