"""Directions in space, as 3GPP TR 38.901 7.1 counts them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array
from ...base.records import Record, key, number


class Angles(NamedTuple):
    """The zenith angle counts from +z, and the azimuth from +x towards +y.

    Each points away from the antenna, also for a wave that arrives.
    """

    zenith: Array
    azimuth: Array

    @classmethod
    def from_degrees(cls, zenith_deg: ArrayLike, azimuth_deg: ArrayLike) -> "Angles":
        zenith, azimuth = np.broadcast_arrays(np.atleast_1d(zenith_deg), azimuth_deg)
        return cls(np.radians(zenith), np.radians(azimuth))

    @classmethod
    def of_vectors(cls, vectors: Array) -> "Angles":
        x, y, z = vectors.T
        return cls(np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))

    def vectors(self) -> Array:
        """Returns a unit vector for each direction."""
        level = np.sin(self.zenith)
        x, y = level * np.cos(self.azimuth), level * np.sin(self.azimuth)
        return np.stack([x, y, np.cos(self.zenith)], axis=-1)

    def field_axes(self) -> Array:
        """Returns, for each direction, the unit vectors in which the zenith angle and the azimuth
        grow.
        """
        downward = Angles(self.zenith + np.pi / 2, self.azimuth)
        sideways = Angles(np.full_like(self.zenith, np.pi / 2), self.azimuth + np.pi / 2)
        return np.stack([downward.vectors(), sideways.vectors()], axis=1)


@dataclass(frozen=True, kw_only=True)
class Direction(Record):
    """A direction in space, in the frame of the paths' own angles.

    Args:
        azimuth_deg: The angle from the x axis towards the y axis. For the CDL profiles and for
            `scatterers`, 0 leads from the station to the terminal.
        zenith_deg: The angle from straight up, so 90 is the horizon.
    """

    azimuth_deg: float = key(number(-360, 360), 0.0)
    zenith_deg: float = key(number(0, 180), 90.0)

    def vector(self) -> Array:
        return np.asarray(Angles.from_degrees(self.zenith_deg, self.azimuth_deg).vectors()[0])
