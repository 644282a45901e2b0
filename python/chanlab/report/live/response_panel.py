"""The impulse response, with the paths that were found and the threshold that they passed."""

import numpy as np
from PyQt5 import QtCore  # before pyqtgraph, which takes whichever Qt is loaded

from ...analysis.delay.delay_profile import DelayProfile
from ...base.arrays import Array, to_db
from ..tap_maps import ProfileCurve, delays_of
from . import style
from .link_curves import TOO_WEAK
from .panel import DASHED, DOTTED, GAIN, Axis, Panel, Range, level_text, marked
from .sketch import Trace
from .status import decibels

import pyqtgraph as pg  # isort: skip

_KEY = (
    ("— now", style.NOW),
    ("— averaged", style.AVERAGED),
    ("○ paths", style.PATHS),
    ("-- threshold", style.THRESHOLD),
    ("··· noise", style.QUIET_TEXT),
)
_MARKER_PIXELS = 10
_STEM_DB = 120  # A stem this long passes the foot of the plot.


class ResponsePanel(Panel):
    def __init__(self, delay: Axis) -> None:
        super().__init__("Impulse response", delay, GAIN)
        self.averaged = self.add_curve(style.AVERAGED, 2)
        self.now = self.add_curve(style.NOW)
        self.floor = self.add_curve(style.QUIET_TEXT, 2, DOTTED)
        self.threshold = self.add_curve(style.THRESHOLD, 2, DASHED)
        self.stems = self.add_curve(style.PATHS)
        self.paths = self.add_markers(style.PATHS, "o", _MARKER_PIXELS, is_filled=False)
        lines = "<br>".join(f'<span style="color: {colour}">{text}</span>' for text, colour in _KEY)
        key = pg.LabelItem(lines, size=f"{style.TEXT_POINTS}pt", justify="left")
        key.setMinimumSize(QtCore.QSizeF(1, 1))
        self.add_beside(key)

    def draw_now(self, delays_s: Array, levels_db: Array, levels: Range) -> None:
        delays = delays_s / self.x.scale
        self.now.draw(delays, levels_db)
        self.fit((delays[0], delays[-1]), levels)

    def draw_averages(self, delays_s: Array, levels_db: Array, profile: DelayProfile) -> None:
        delays = delays_s / self.x.scale
        self.averaged.draw(delays, levels_db)
        self.floor.draw(delays[[0, -1]], np.full(2, to_db(ProfileCurve.of(profile).floor)))
        self.threshold.draw(delays[[0, -1]], np.full(2, to_db(profile.threshold)))
        places = delays_of(profile, profile.path_lags) / self.x.scale
        gains_db = to_db(profile.path_powers)
        self.paths.setData(places, gains_db)
        ends_db = np.ravel([gains_db, gains_db - _STEM_DB], order="F")
        self.stems.draw(np.repeat(places, 2), ends_db, np.tile([True, False], len(places)))

    def clear_averages(self) -> None:
        for curve in (self.averaged, self.floor, self.threshold, self.stems):
            curve.clear()
        self.paths.setData([], [])

    def _path_at(self, x: float, y: float) -> str:
        delays, gains_db = self.paths.getData()
        if not len(delays):
            return ""
        pixel_x, pixel_y = self.box.viewPixelSize()
        distances = np.hypot((delays - x) / pixel_x, (gains_db - y) / pixel_y)
        if distances[index := int(distances.argmin())] > _MARKER_PIXELS:
            return ""
        under_db = gains_db.max() - gains_db[index]
        rank = f"{decibels(under_db)} under the strongest" if under_db else "the strongest"
        return (
            f"Path {index + 1} of {len(delays)}: delay {self.x.text(delays[index])}, "
            f"gain {decibels(gains_db[index])}, {rank}"
        )

    def describe(self, x: float, y: float) -> str:
        return self._path_at(x, y) or super().describe(x, y)

    def _values_at(self, x: float, y: float) -> str:
        if (index := self.now.index_at(x)) is None:
            return ""
        text = f"Delay {self.x.text(self.now.x[index])}: now {level_text(self.now.y[index])}"
        if (index := self.averaged.index_at(x)) is not None:
            level_db = self.averaged.y[index]
            text += f", averaged {level_text(TOO_WEAK if level_db == to_db(0) else level_db)}"
            text += f", threshold {decibels(self.threshold.y[0])}"
        return text

    def _traces(self) -> list[Trace]:
        return [
            Trace("now", self.now.x, self.now.y, "C0-"),
            Trace("averaged, less the noise", self.averaged.x, self.averaged.y, "C1-"),
            Trace("paths", *marked(self.paths), "ko", has_stems=True),
            Trace("threshold", self.threshold.x, self.threshold.y, "C3--"),
            Trace("noise", self.floor.x, self.floor.y, "C7:"),
        ]
