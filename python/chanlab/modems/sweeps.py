"""Which points of a modem are measured: a grid of values, or those that a search asks for."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ..report import labels
from .results import Crossing, Point, ProgramPoint
from .search import Sample, Search, Target

Setting = dict[str, float]
P = TypeVar("P", Point, ProgramPoint)
LEVELS = ("ebn0_db", "snr_db")
AXES = {"snr_db": ("SNR", "dB"), **labels.AXES}
_FIRST_LEVEL_DB = 10.0  # Most modems start to work within a few steps of this.


def axis_value(name: str, value: float) -> str:
    return f"{value:g} dB" if name in LEVELS else labels.axis_value(name, value)


def setting_text(setting: Setting) -> str:
    return ", ".join(axis_value(name, setting[name]) for name in AXES if name in setting)


@dataclass(frozen=True)
class Grid:
    """Every combination of the values is measured. With a target, a search adds levels."""

    levels_db: Sequence[float]
    dopplers_hz: Sequence[float] = ()
    spreads_s: Sequence[float] = ()
    target: Target | None = None

    def _channels(self) -> list[Setting]:
        axes = {"delay_spread_s": self.spreads_s, "max_doppler_hz": self.dopplers_hz}
        given = {name: dict.fromkeys(values) for name, values in axes.items() if values}
        return [dict(zip(given, each, strict=True)) for each in itertools.product(*given.values())]

    def measure(
        self, level: str, measure: Callable[[list[Setting]], list[P]]
    ) -> tuple[list[P], list[Crossing] | None]:
        """Returns the points, and what a search found. `level` names the axis of the levels."""
        levels_db = dict.fromkeys(self.levels_db or [_FIRST_LEVEL_DB])
        settings = itertools.product(self._channels(), levels_db)
        given = measure([channel | {level: each} for channel, each in settings])
        if self.target is None:
            return given, None
        points, found = [], []
        for channel in self._channels():
            curve = [point for point in given if point.setting.items() >= channel.items()]
            while (wanted := self._search(curve, level).next_level_db()) is not None:
                curve += measure([channel | {level: wanted}])
            points += sorted(curve, key=lambda point: point.setting[level])
            figure = self._search(curve, level).figure(AXES[level][0])
            target = {self.target.name: self.target.rate}
            found.append(Crossing(setting=channel, target=target, level={level: figure}))
        return points, found

    def _search(self, curve: list[P], level: str) -> Search:
        assert self.target
        name = self.target.name
        samples = [Sample(point.setting[level], *point.rates.estimate(name)) for point in curve]
        return Search(self.target, samples)
