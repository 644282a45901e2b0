"""A pass of a satellite in a circular orbit, over an Earth that does not turn.

Seen from the Earth's centre, the satellite at radius r is an angle g from the station at radius R.
The range is sqrt(r^2 + R^2 - 2 r R cos g), and cos g = cos g0 cos(w t), where g0 is the angle at
the closest point, w the orbit's angular speed, and t the time from that point.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...base.errors import refusal
from ...base.notices import Notice
from ...base.records import Record, flag, key, number, required
from ..motion import Range
from .spline import range_through

_EARTH_RADIUS_M = 6_371_000.0
_EARTH_GRAVITY_M3_S2 = 3.986004418e14
_HIGHEST_LOW_ORBIT_M = 2e6
_POINTS = 2001
_elevation = number(0, 90)


@dataclass(frozen=True, kw_only=True)
class Orbit(Record):
    """One pass of a satellite in a circular orbit, from a given elevation until it sets.

    The Earth is a sphere of 6371 km that does not turn, as in 3GPP's calculations. That suits low
    orbits. For a higher one give a TLE, and for a geostationary one give range_m.

    Args:
        altitude_m: The satellite's height above the ground.
        elevation_deg: Its elevation at the start.
        highest_elevation_deg: The most that the elevation reaches. With 90 it passes overhead.
        rising: Whether the satellite starts before its highest point, and so comes closer.
    """

    altitude_m: float = required(number(1e5, 4e8, "it is in metres: 600 km is 600e3"))
    elevation_deg: float = key(_elevation, 10.0)
    highest_elevation_deg: float = key(number(1, 90), 90.0)
    rising: bool = key(flag, True)

    def _check(self) -> None:
        if self.elevation_deg > self.highest_elevation_deg:
            raise refusal("elevation_unreached", elevation_deg=self.elevation_deg)
        if self.elevation_deg == 0 and not self.rising:
            raise refusal("satellite_has_set")

    def course(self, duration_s: float | None) -> Range:
        radius_m = _EARTH_RADIUS_M + self.altitude_m
        radians_s = math.sqrt(_EARTH_GRAVITY_M3_S2 / radius_m**3)

        def cosine_at(elevation_deg: float) -> float:
            elevation = math.radians(elevation_deg)
            return math.cos(math.acos(_EARTH_RADIUS_M / radius_m * math.cos(elevation)) - elevation)

        closest = cosine_at(self.highest_elevation_deg)

        def time_from_top_s(elevation_deg: float) -> float:
            return math.acos(min(1, cosine_at(elevation_deg) / closest)) / radians_s

        start_s = time_from_top_s(self.elevation_deg) * (-1 if self.rising else 1)
        times_s = np.linspace(0, min(time_from_top_s(0) - start_s, duration_s or np.inf), _POINTS)
        cosines = closest * np.cos(radians_s * (start_s + times_s))
        squares = self.altitude_m**2 + 2 * radius_m * _EARTH_RADIUS_M * (1 - cosines)
        return range_through(times_s, np.sqrt(squares))

    def warnings(self) -> list[Notice]:
        if self.altitude_m <= _HIGHEST_LOW_ORBIT_M:
            return []
        return [Notice("earth_rotation_left_out", altitude_km=self.altitude_m / 1000.0)]
