"""The Okumura-Hata formulas, and their COST 231 extension."""

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from .validity import check_ranges

AREAS = ("urban", "large_city", "suburban", "open")
_BANDS_HZ = {"hata": (150e6, 1500e6), "cost231": (1500e6, 2000e6)}


def check_validity(
    model: str, carrier_hz: float, base_m: float, mobile_m: float, distance_m: Array
) -> None:
    check_ranges(
        model,
        ("carrier_hz", carrier_hz, _BANDS_HZ[model]),
        ("tx_height_m", base_m, (30, 200)),
        ("rx_height_m", mobile_m, (1, 10)),
        ("the distance", distance_m, (1e3, 20e3)),
    )


def loss_db(
    model: str, area: str, carrier_hz: float, base_m: float, mobile_m: float, distance_m: Array
) -> Array:
    log_f, log_base = np.log10(carrier_hz / 1e6), np.log10(base_m)
    if area != "large_city":
        mobile_db = (1.1 * log_f - 0.7) * mobile_m - (1.56 * log_f - 0.8)
    elif carrier_hz <= 200e6:
        mobile_db = 8.29 * np.log10(1.54 * mobile_m) ** 2 - 1.1
    else:
        mobile_db = 3.2 * np.log10(11.75 * mobile_m) ** 2 - 4.97
    if model == "cost231":
        if area == "open":
            raise refusal("no_open_area")
        fixed_db = 46.3 + 33.9 * log_f + 3 * (area == "large_city")
    else:
        relief = {
            "suburban": 2 * np.log10(carrier_hz / 28e6) ** 2 + 5.4,
            "open": 4.78 * log_f**2 - 18.33 * log_f + 40.94,
        }
        fixed_db = 69.55 + 26.16 * log_f - relief.get(area, 0)
    slope = 44.9 - 6.55 * log_base
    return np.asarray(fixed_db - 13.82 * log_base - mobile_db + slope * np.log10(distance_m / 1e3))
