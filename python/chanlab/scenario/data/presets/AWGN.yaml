standard: No fading
note: A wire. Only the noise that you ask for is added.
paths:
  - {delay_s: 0, spectrum: static}
