version: 1
profile: EVA
speed_m_s: 30.0
shadowing: {sigma_db: 6.0, decorrelation_m: 1.0, independent_db: 3.0}
carrier_hz: 2000000000.0
antennas: {tx: 2, rx: 2, correlation: medium}
