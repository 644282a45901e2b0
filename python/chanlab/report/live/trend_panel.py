"""A figure against time, with a point for each interval and a gap where it was withheld."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from . import style
from .feed import TrendPoint
from .panel import Axis, Panel, Range, marked
from .sketch import Trace
from .status import decibels, is_lower_bound

import pyqtgraph as pg  # isort: skip
from ...analysis.summaries import LinkSummary

_FEWEST_INTERVALS = 20  # across the plot, so that the first points do not race over it
_LEAST_LEVEL_SPAN_DB = 6.0
_UNDER = "under the floor of"
_OVER = "over"
_KEY = {_UNDER: "▽ under the floor", _OVER: "△ lower bound"}


class Reading(NamedTuple):
    value: float = np.nan
    bound: str = ""  # how the true figure stands to the value, if it is not that itself


def level_of(link: LinkSummary) -> Reading:
    gain_db = link.delay and link.delay.total_gain_db
    return Reading(gain_db.number) if gain_db else Reading()


def delay_spread_of(link: LinkSummary) -> Reading:
    if (delay := link.delay) is None:
        return Reading()
    if delay.is_under_floor and delay.spread_floor_s:
        return Reading(delay.spread_floor_s, _UNDER)
    return Reading(delay.rms_delay_spread_s.number, _OVER if is_lower_bound(delay) else "")


def doppler_spread_of(link: LinkSummary) -> Reading:
    return Reading(link.doppler.doppler_spread_hz.number) if link.doppler else Reading()


class TrendPanel(Panel):
    def __init__(
        self, title: str, y: Axis, read: Callable[[LinkSummary], Reading], interval_s: float
    ) -> None:
        super().__init__(title, Axis("Elapsed time", "s", interval_s / 10), y)
        self._read, self._interval_s = read, interval_s
        self._times_s: Array = np.zeros(0)
        self._readings: list[Reading] = []
        self.line = self.add_curve(style.AVERAGED, 2)
        self.points = {
            "": self.add_markers(style.AVERAGED, "o", 5),
            _UNDER: self.add_markers(style.TEXT, "t", 8, is_filled=False),
            _OVER: self.add_markers(style.TEXT, "t1", 8, is_filled=False),
        }
        self.key = pg.TextItem(color=style.TEXT)
        self.key.setFont(style.font())
        self.key.setParentItem(self.box)

    def draw(self, trend: Sequence[TrendPoint], link: int) -> None:
        self._times_s = times_s = np.array([point.time_s for point in trend])
        self._readings = [
            self._read(point.links[link]) if point.links else Reading() for point in trend
        ]
        values = np.array([reading.value for reading in self._readings]) / self.y.scale
        bounds = np.array([reading.bound for reading in self._readings], str)
        is_known = np.isfinite(values)
        for bound, markers in self.points.items():
            chosen = is_known & (bounds == bound)
            markers.setData(times_s[chosen], values[chosen])
        is_exact = is_known & (bounds == "")
        joins_next = np.zeros(len(trend), bool)
        follows_on = np.array([point.follows_on for point in trend[1:]], bool)
        joins_next[:-1] = is_exact[:-1] & is_exact[1:] & follows_on
        self.line.draw(times_s, values, joins_next)
        self.key.setText("  ".join(text for bound, text in _KEY.items() if bound in bounds))
        self.say("Withheld in every interval." if len(trend) and not is_known.any() else "")
        if is_known.any():
            self.fit(self._time_range(), self._value_range(values[is_known]))

    def _time_range(self) -> Range:
        first_s = max(0.0, self._times_s[0] - self._interval_s)
        span_s = max(1.03 * (self._times_s[-1] - first_s), _FEWEST_INTERVALS * self._interval_s)
        return first_s, first_s + span_s

    def _value_range(self, values: Array) -> Range:
        if self.y.unit != "dB":
            return 0.0, 1.4 * float(values.max()) or 1.0
        middle_db = float(values.max() + values.min()) / 2
        span_db = max(1.3 * float(np.ptp(values)), _LEAST_LEVEL_SPAN_DB)
        return middle_db - span_db / 2, middle_db + span_db / 2

    def _values_at(self, x: float, y: float) -> str:
        if not self._readings:
            return ""
        index = int(np.abs(self._times_s - x).argmin())
        if abs(self._times_s[index] - x) > max(self._interval_s, 4 * self.box.viewPixelSize()[0]):
            return "Nothing was measured then"
        value, bound = self._readings[index]
        if np.isnan(value):
            text = "withheld"
        elif self.y.unit == "dB":
            text = decibels(value)
        else:
            plotted = float(f"{value / self.y.scale:.2g}")
            text = f"{bound} {plotted:g} {self.y.unit}".strip()
        return f"{self.title} at {self.x.text(self._times_s[index])}: {text}"

    def _traces(self) -> list[Trace]:
        kinds = (
            ("", "measured", "o"),
            (_UNDER, "under the floor", "v"),
            (_OVER, "lower bound", "^"),
        )
        return [Trace(name, *marked(self.points[bound]), style) for bound, name, style in kinds]
