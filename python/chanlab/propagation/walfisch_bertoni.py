"""The loss over rows of buildings of one height (Walfisch and Bertoni, 1988).

A wave from H above the roofs meets rows b apart at the distance d. On the roofs its field settles
to Q = 2.35 g^0.9 of that in free space, with g = (H / d) sqrt(b / λ). The last roof diffracts it
down to the middle of the street, h lower, and the wall opposite doubles the power. With f in MHz,
d in km and the rest in metres, that adds this many dB to free space:

    57.1 + log f + 18 log(d / H) - 18 log(1 - d² / 17H)
         + 5 log((b / 2)² + h²) - 9 log b + 20 log atan(2h / b)

The term in 17H is the Earth's curvature.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import SPEED_OF_LIGHT_M_S, Array
from ..base.errors import refusal
from .validity import check_ranges

_BAND_HZ = (300e6, 3000e6)  # The paper states the model for this band.
_DISTANCES_M = (200.0, 5000.0)  # It states it for these distances.
_HIGHEST_G = 0.4  # Q reaches 1 here. The true field then levels off, and the power law does not


class Rows(NamedTuple):
    """The buildings, and the antennas' heights against their roofs."""

    spacing_m: float
    tx_above_m: float
    rx_below_m: float

    @property
    def horizon_m(self) -> float:
        return float(1e3 * np.sqrt(17 * self.tx_above_m))

    def check_horizon(self, distance_m: Array) -> None:
        if (farthest_m := distance_m.max(initial=0)) >= self.horizon_m:
            raise refusal("beyond_horizon", farthest_m=farthest_m, horizon_m=self.horizon_m)

    def check_validity(self, carrier_hz: float, distance_m: Array) -> None:
        wavelength_m = SPEED_OF_LIGHT_M_S / carrier_hz
        # The field does not settle under a transmitter lower than this Fresnel radius, and a
        # receiver within half of it is not yet in the last roof's deep shadow.
        zone_m = np.sqrt(wavelength_m * self.spacing_m)
        nearest_m = self.tx_above_m * np.sqrt(self.spacing_m / wavelength_m) / _HIGHEST_G
        highest_m = _DISTANCES_M[1] * _HIGHEST_G * np.sqrt(wavelength_m / self.spacing_m)
        check_ranges(
            "walfisch_bertoni",
            ("carrier_hz", carrier_hz, _BAND_HZ),
            ("tx_height_m above the roofs", self.tx_above_m, (zone_m, highest_m)),
            ("rx_height_m below the roofs", self.rx_below_m, (zone_m / 2, np.inf)),
            ("the distance", distance_m, (max(nearest_m, _DISTANCES_M[0]), _DISTANCES_M[1])),
        )

    def excess_db(self, carrier_hz: float, distance_m: Array) -> Array:
        """Returns the loss on top of free space. It is infinite from the horizon on."""
        buildings_db = (
            10 * np.log10(np.hypot(self.spacing_m / 2, self.rx_below_m))
            - 9 * np.log10(self.spacing_m)
            + 20 * np.log10(np.arctan(2 * self.rx_below_m / self.spacing_m))
        )
        curvature = np.maximum(1 - (distance_m / self.horizon_m) ** 2, 0)
        with np.errstate(divide="ignore"):
            roofs_db = 18 * np.log10(distance_m / 1e3 / (self.tx_above_m * curvature))
        return np.asarray(57.1 + np.log10(carrier_hz / 1e6) + roofs_db + buildings_db)
