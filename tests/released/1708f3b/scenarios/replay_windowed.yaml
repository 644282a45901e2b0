normalize: false
replay:
  loop: true
  sounding: ../soundings/windowed
