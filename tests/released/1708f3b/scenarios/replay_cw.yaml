replay:
  sounding: ../soundings/cw
