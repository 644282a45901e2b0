version: 1
profile: CDL-D
speed_m_s: 30.0
polarization:
  tx_slants_deg: [45.0, -45.0]
carrier_hz: 2000000000.0
antennas:
  tx_panel:
    rows: 2
    columns: 4
    pattern: 3gpp
    downtilt_deg: 6.0
    beams:
    - {zenith_deg: 98.5}
