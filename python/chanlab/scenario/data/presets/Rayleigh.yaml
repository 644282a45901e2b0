standard: Clarke's flat fading
paths:
  - {delay_s: 0}
