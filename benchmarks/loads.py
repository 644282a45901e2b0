"""The loads that users bring, each as a scenario's keys and a sample rate."""

from typing import NamedTuple


class Load(NamedTuple):
    rate_hz: float
    least_gain: float  # over the first release
    keys: dict


def _cell(profile, doppler_hz, antennas, **keys):
    array = {"tx": antennas, "rx": antennas, "correlation": "medium"}
    return {"profile": profile, "max_doppler_hz": doppler_hz, "antennas": array, **keys}


_EVA = {"profile": "EVA", "max_doppler_hz": 70}
_NOISE = {"snr_db": 20}
_CARD = {
    "profile": "EVA",
    "carrier_hz": 2e9,
    "speed_m_s": 10,
    "shadowing": {"sigma_db": 8, "decorrelation_m": 20},
    "polarization": {"cross_coupling_db": -6},
    "noise": _NOISE,
}
_SHIFTED_PATHS = [
    {"delay_s": delay_s, "power_db": power_db, "doppler_shift_hz": 40e3}
    for delay_s, power_db in ((0, 0), (110e-9, -3), (285e-9, -6))
]
_TWO_CLOCKS = {"clock_offset_ppm": 10, "carrier_offset_hz": 1e3}

LOADS = {
    "EVA": Load(30.72e6, 1.0, _EVA),
    "card": Load(30.72e6, 1.25, _CARD),
    "NR 2x2": Load(122.88e6, 1.15, _cell("TDLC300", 100, 2, noise=_NOISE)),
    "NR 4x4": Load(30.72e6, 1.5, _cell("TDLB100", 400, 4, noise=_NOISE)),
    "8x8": Load(30.72e6, 1.3, _cell("EVA", 70, 8)),
    "vehicle": Load(10e6, 2, {"profile": "TDL-A", "delay_spread_s": 1e-7, "max_doppler_hz": 1500}),
    "shifted": Load(30.72e6, 5, {"paths": _SHIFTED_PATHS, "max_doppler_hz": 200}),
    "two clocks": Load(30.72e6, 1.0, {**_EVA, "radio": _TWO_CLOCKS}),
}
