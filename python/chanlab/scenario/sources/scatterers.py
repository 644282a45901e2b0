"""Paths that each bounce once, off a scatterer in the level plane."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import SPEED_OF_LIGHT_M_S, Array, to_db
from ...base.errors import refusal
from ...base.records import Record, choice, integer, key, number, positive, required
from ..directions.angles import Angles
from ..directions.geometry import Geometry, Waves
from ..path import MOST_PATHS, Path
from .source import DrawnPaths, PathSource

_SIZE_KEYS = {"ring": "radius_m", "disc": "radius_m", "ellipse": "max_excess_delay_s"}


def _towards(places: Array) -> Angles:
    return Angles.from_degrees(90, np.angle(places, deg=True))


@dataclass(frozen=True, kw_only=True)
class Scatterers(Record, PathSource):
    """Paths that bounce once, off scatterers that the seed places evenly at random.

    Each is one plane wave, whose delay, directions and Doppler shift follow from its scatterer's
    place. The geometry is that of the start: motion turns the phases, and leaves the rest as it is.

    Args:
        shape: Where the scatterers lie. A `ring` is a circle round the terminal, and a `disc` fills
            that circle, as round a handset under a high mast. An `ellipse` is filled too, and has
            an end at each focus, as between two low antennas.
        distance_m: The distance from the station to the terminal.
        radius_m: For `ring` and `disc`, the radius.
        max_excess_delay_s: For `ellipse`, how much later than the direct ray a path may be.
        count: The number of scatterers.
        exponent: A path's power falls with its whole length to this power.
        k_factor_db: Adds a direct ray, so far above all of the scatter.
    """

    shape: str = required(choice(_SIZE_KEYS))
    distance_m: float = required(positive(1e6))
    radius_m: float | None = key(positive(1e6))
    max_excess_delay_s: float | None = key(positive(1e-2, "it is in seconds: 1 µs is 1e-6"))
    count: int = key(integer(1, MOST_PATHS - 1), 100)
    exponent: float = key(number(0, 8), 2.0)
    k_factor_db: float | None = key(number(-100, 100))

    def _check(self) -> None:
        self._at_most_one_of("radius_m", "max_excess_delay_s")
        if getattr(self, _SIZE_KEYS[self.shape]) is None:
            raise refusal("shape_needs_key", shape=self.shape, name=_SIZE_KEYS[self.shape])

    def _places(self, rng: np.random.Generator) -> Array:
        """Returns the places as x + jy, with the station at 0 and the terminal on the x axis."""
        turns, shares = rng.uniform(size=(self.count, 2)).T
        unit = np.exp(2j * np.pi * turns) * (1 if self.shape == "ring" else np.sqrt(shares))
        if self.radius_m:
            return np.asarray(self.distance_m + self.radius_m * unit)
        longest_m = self.distance_m + SPEED_OF_LIGHT_M_S * (self.max_excess_delay_s or 0)
        width_m = np.sqrt(longest_m**2 - self.distance_m**2)
        return np.asarray((self.distance_m + longest_m * unit.real + 1j * width_m * unit.imag) / 2)

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        """Draws paths whose powers sum to 1, without the direct ray."""
        places = self._places(rng)
        lengths_m = np.abs(places) + np.abs(places - self.distance_m)
        order = np.argsort(lengths_m)
        places, lengths_m = places[order], np.maximum(lengths_m[order], self.distance_m)
        powers = (lengths_m[0] / lengths_m) ** self.exponent
        paths = [
            Path(delay_s=(length_m - self.distance_m) / SPEED_OF_LIGHT_M_S, power_db=power_db)
            for length_m, power_db in zip(lengths_m, to_db(powers / powers.sum()), strict=True)
        ]
        if self.k_factor_db is not None:
            paths.append(Path(spectrum="static", power_db=self.k_factor_db))
        phases = rng.uniform(0, 2 * np.pi, (self.count, 1, 2, 2))
        waves = Waves(_towards(places), _towards(places - self.distance_m), phases)
        direct = Angles.from_degrees(90, 0), Angles.from_degrees(90, 180)
        return DrawnPaths(tuple(paths), geometry=Geometry(waves, direct))
