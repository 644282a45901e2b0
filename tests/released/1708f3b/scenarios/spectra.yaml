version: 1
paths:
- {}
- {delay_s: 1.3e-06, spectrum: flat}
- {delay_s: 2.6e-06, spectrum: rounded}
- {delay_s: 3.9e-06, spectrum: gaus1}
- {delay_s: 5.2e-06, spectrum: gaus2}
- {delay_s: 6.5000000000000004e-06, spectrum: gaussian, sigma_hz: 40.0}
- delay_s: 7.8e-06
  spectrum: bigaussian
  lobes:
  - {center_ratio: -0.5, sigma_ratio: 0.1}
  - {center_ratio: 0.6, sigma_ratio: 0.2}
- {delay_s: 9.100000000000001e-06, spectrum: von_mises, angle_deg: 40.0, kappa: 3.0}
- delay_s: 1.04e-05
  spectrum: table
  doppler_ratio: 0.5
  table:
  - [-1.0, 0.0]
  - [0.2, 1.0]
  - [1.0, 0.3]
- delay_s: 1.17e-05
  spectrum: table
  table_hz:
  - [-90.0, 1.0]
  - [60.0, 0.2]
- {delay_s: 1.3000000000000001e-05, spectrum: static, doppler_shift_hz: -70.0, phase_deg: 30.0, phase_step_deg: 20.0}
speed_m_s: 30.0
carrier_hz: 2000000000.0
