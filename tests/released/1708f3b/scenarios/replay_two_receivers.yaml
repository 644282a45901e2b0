antennas:
  rx: 2
replay:
  loop: true
  sounding: ../soundings/two_receivers
