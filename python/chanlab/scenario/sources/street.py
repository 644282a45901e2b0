"""The rays of a street canyon, by images."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import SPEED_OF_LIGHT_M_S, to_db
from ...base.errors import refusal
from ...base.records import Record, integer, key, number, positive, required
from ..path import Path
from .source import DrawnPaths, PathSource


@dataclass(frozen=True, kw_only=True)
class Street(Record, PathSource):
    """The rays of a street canyon: direct, off the ground, and off the walls on both sides.

    The antennas are vertical, and the receiver moves away along the street. The geometry is that of
    the start: motion turns the rays' phases, and leaves their delays as they are.

    Args:
        width_m: The width of the street, from wall to wall.
        distance_m: The distance between the antennas, along the street.
        rays: With 4 there is one bounce off each wall. Rays 5 and 6 bounce off both walls.
        tx_height_m: The height of the transmitting antenna.
        rx_height_m: The height of the receiving antenna.
        tx_offset_m: How far the transmitter is from the middle of the street. It must be between
            the walls.
        rx_offset_m: How far the receiver is from the middle. It must be between the walls too.
        ground_permittivity: The relative permittivity of the ground.
        wall_permittivity: The relative permittivity of the walls.
    """

    width_m: float = required(positive(1e4))
    distance_m: float = required(positive(1e6))
    rays: int = key(integer(4, 6), 6)
    tx_height_m: float = key(positive(1e3), 6.0)
    rx_height_m: float = key(positive(1e3), 1.5)
    tx_offset_m: float = key(number(), 0.0)
    rx_offset_m: float = key(number(), 0.0)
    ground_permittivity: float = key(number(1, 100), 15.0)
    wall_permittivity: float = key(number(1, 100), 5.0)

    def _check(self) -> None:
        if max(abs(self.tx_offset_m), abs(self.rx_offset_m)) >= self.width_m / 2:
            raise refusal("antenna_outside_street", width_m=self.width_m / 2)

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        """Returns paths whose powers are against the direct ray."""
        if carrier_hz is None:
            raise refusal("street_needs_carrier")
        across, drop = self.tx_offset_m - self.rx_offset_m, self.tx_height_m - self.rx_height_m
        direct_m = math.hypot(self.distance_m, across, drop)
        rise = self.tx_height_m + self.rx_height_m
        ground_m = math.hypot(self.distance_m, across, rise)
        rays = [
            (direct_m, 1.0),
            (ground_m, _reflection(rise / ground_m, self.ground_permittivity, True)),
        ]
        for bounces in (1, -1, 2, -2)[: self.rays - 2]:
            across = bounces * self.width_m + (-1) ** bounces * self.tx_offset_m - self.rx_offset_m
            length_m = math.hypot(self.distance_m, across, drop)
            wall = _reflection(abs(across) / length_m, self.wall_permittivity, False)
            rays.append((length_m, wall ** abs(bounces)))
        paths = tuple(
            Path(
                spectrum="static",
                delay_s=(length_m - direct_m) / SPEED_OF_LIGHT_M_S,
                power_db=to_db((gain * direct_m / length_m) ** 2),
                phase_deg=(
                    180 * (gain < 0) - 360 * (length_m - direct_m) * carrier_hz / SPEED_OF_LIGHT_M_S
                )
                % 360,
                los_doppler_ratio=-self.distance_m / length_m,
            )
            for length_m, gain in rays
        )
        return DrawnPaths(paths)


def _reflection(sine: float, permittivity: float, field_in_plane: bool) -> float:
    """Returns Fresnel's coefficient, from the sine of the grazing angle."""
    inside = np.sqrt(permittivity - 1 + sine**2) / (permittivity if field_in_plane else 1)
    return float((sine - inside) / (sine + inside))
