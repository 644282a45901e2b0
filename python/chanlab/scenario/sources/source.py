"""What every source of paths offers."""

import abc
import pathlib
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ...base.arrays import Array
from ..directions.geometry import Geometry
from ..motion import Curve
from ..path import Path


class NearSight(NamedTuple):
    """Up to a distance, a direct ray is added to the first path."""

    distance_m: float
    k_factor_db: float


@dataclass(frozen=True)
class DrawnPaths:
    """The paths of one stage, before the scenario's gain, spread and K factor apply."""

    paths: tuple[Path, ...]
    # A source that switches its paths gives a gate for each, and their mean total power.
    # Such paths keep their delays and levels.
    gates: tuple[Curve, ...] | None = None
    gated_power: float = 0.0
    # These hold where the scenario gives no value of its own.
    max_doppler_hz: float | None = None
    nominal_delay_spread_s: float | None = None
    rx_correlation: float = 0.0
    geometry: Geometry | None = None
    near_sight: NearSight | None = None
    link_shares: Array | None = None  # output by input, of the mean power, where links differ


class PathSource(abc.ABC):
    """One way to get paths. A new one needs a file here, and a key in keys.py."""

    # Keys of the scenario that cannot go with it. One that excludes "timeline" cannot be in
    # a stage either.
    excludes: ClassVar[tuple[str, ...]] = ()

    @abc.abstractmethod
    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        """A seed keeps its channel, so the order of draws from `rng` must never change."""

    def found_from(self, folder: pathlib.Path) -> "PathSource":
        """Returns the same source, with the names of its files counted from `folder`."""
        return self
