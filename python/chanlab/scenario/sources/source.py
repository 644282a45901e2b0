"""What every source of paths offers."""

import abc
import copy
import pathlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar, cast

import numpy as np

from ...base.arrays import Array
from ..directions.geometry import Geometry
from ..motion import Curve
from ..path import Path

T = TypeVar("T")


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


class FilePlayer(abc.ABC):
    """Keys that play files. Those are read whenever they are used, unless the keys are `held`."""

    _readings: dict[object, Any] | None = None

    @abc.abstractmethod
    def files(self) -> list[pathlib.Path]: ...

    def held(self) -> "FilePlayer":
        """Returns an equal player that reads only once, as a running channel must."""
        if self._readings is not None:
            return self
        player = copy.copy(self)
        object.__setattr__(player, "_readings", {})
        return player

    def reading(self, name: object, read: Callable[[], T]) -> T:
        """Returns what `read` gives, or gave under that name."""
        readings = {} if self._readings is None else self._readings
        if name not in readings:
            readings[name] = read()
        return cast(T, readings[name])

    def __getstate__(self) -> dict[str, Any]:
        """Another process reads for itself."""
        return {name: value for name, value in vars(self).items() if name != "_readings"}


class PlayedSource(PathSource, FilePlayer):
    """A source whose paths are in files."""
