"""Finds the level at which an error rate falls to a target, with no model of the curve.

The 95% interval of that level is the set of levels at which the rate's own interval holds the
target. It holds the true level exactly when the rate's interval holds the true rate there. Every
level meets the same draws of bits, fading and noise, so the measured curve is smooth, and looking
at many levels is no more likely to mislead than looking at one.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ..base.errors import InputError, refusal
from ..base.notices import Notice
from ..base.results import Figure
from .requirements import read_value

LOWEST_DB = -50.0
HIGHEST_DB = 100.0
_FIRST_STEP_DB = 4.0
_FINEST_STEP_DB = 0.125
_STEPS_IN_INTERVAL = 3  # The curve is then so nearly straight that interpolation adds little.


@dataclass(frozen=True)
class Target:
    name: str  # This is per or ber.
    rate: float

    @classmethod
    def read(cls, text: str) -> "Target":
        name, _, value = text.lower().replace(" ", "").rpartition("=")
        try:
            rate = read_value(value)
        except InputError:
            rate = math.nan
        if name not in ("", "per", "ber") or not 0 < rate < 1:
            raise refusal("bad_target", text=text)
        return cls(name or "per", rate)


class Sample(NamedTuple):
    level_db: float
    low: float
    rate: float
    high: float


class _Bracket(NamedTuple):
    """Two neighbouring levels, between which a falling curve passes the target."""

    first_db: float
    second_db: float
    before: float
    after: float

    def crossing_db(self, target: float) -> float:
        scale = math.log if self.after else float  # Error rates fall about exponentially.
        share = (scale(self.before) - scale(target)) / (scale(self.before) - scale(self.after))
        return self.first_db + share * (self.second_db - self.first_db)


class Search:
    """What the samples so far say: the next level to measure, or the answer."""

    def __init__(self, target: Target, samples: Iterable[Sample]) -> None:
        self._target, self._samples = target, sorted(samples)
        too_low = [each for each in self._samples if each.low > target.rate]
        enough = [each for each in self._samples if each.high < target.rate]
        # A receiver may fail again at high levels, so the first that is enough ends the search.
        self._top = enough[0] if enough else None
        below = [each for each in too_low if self._top is None or each < self._top]
        self._bottom = below[-1] if below else None

    def _bracket(self, curve: str) -> _Bracket:
        """Returns where the rate, or an end of its interval, passes the target."""
        assert self._bottom and self._top
        inside = [each for each in self._samples if self._bottom <= each <= self._top]
        brackets = [
            _Bracket(first.level_db, second.level_db, getattr(first, curve), getattr(second, curve))
            for first, second in itertools.pairwise(inside)
        ]
        if curve == "high":
            return brackets[-1]
        return next(each for each in brackets if each.after <= self._target.rate)

    def _obstacle(self) -> Notice | None:
        """Returns why no further level would help."""
        lowest, highest = self._samples[0], self._samples[-1]
        values = {"rate": self._target.name.upper(), "target": self._target.rate}
        if self._top is None and highest.rate == 0:
            return Notice("too_few_to_tell", **values, limit=highest.high)
        if self._bottom is None and lowest.rate == 1:
            return Notice("too_few_to_tell", **values, limit=lowest.low)
        if self._top is None and highest.level_db >= HIGHEST_DB:
            code = "floor_near_target" if highest.low <= self._target.rate else "floor_over_target"
            return Notice(code, **values, floor=highest.rate, level_db=highest.level_db)
        if self._bottom is None and lowest.level_db <= LOWEST_DB:
            return Notice("never_over_target", **values, level_db=lowest.level_db)
        return None

    def next_level_db(self) -> float | None:
        if self._obstacle():
            return None
        lowest_db, highest_db = self._samples[0].level_db, self._samples[-1].level_db
        step_db = max(_FIRST_STEP_DB, highest_db - lowest_db)
        if self._bottom is None:
            return max(LOWEST_DB, lowest_db - step_db)
        if self._top is None:
            return min(HIGHEST_DB, highest_db + step_db)
        width_db = self._top.level_db - self._bottom.level_db
        brackets = map(self._bracket, ("rate", "low", "high"))
        widest = max(brackets, key=lambda each: each.second_db - each.first_db)
        if widest.second_db - widest.first_db <= max(
            _FINEST_STEP_DB, width_db / _STEPS_IN_INTERVAL
        ):
            return None
        return (widest.first_db + widest.second_db) / 2

    def figure(self, label: str) -> Figure:
        if obstacle := self._obstacle():
            return Figure(label, "dB", None, withheld=obstacle)
        low_db, level_db, high_db = (
            self._bracket(curve).crossing_db(self._target.rate) for curve in ("low", "rate", "high")
        )
        return Figure(label, "dB", level_db, (min(low_db, level_db), max(high_db, level_db)))
