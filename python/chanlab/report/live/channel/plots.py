"""The Channel Panel's plots of one link."""

from collections.abc import Mapping

import numpy as np

from ....base.arrays import Array, to_db
from ....base.units import quantity
from .. import style
from ..curve import Curve
from ..link_curves import Map
from ..map_panel import MapPanel
from ..panel import DASHED, GAIN, POWER, Axis, Panel, Range, marked
from ..sketch import Trace
from ..status import decibels
from .meter import SPAN_S, Meter
from .watch import Fading, Paths, Sight, Spectra

import pyqtgraph as pg  # isort: skip

_STEP_DB = 10
_SLACK_DB = 14  # A range comes down once its highest level is this far under its top.
_KEY_ROOM_DB = 5  # The names of the curves stand in this much, above them.
_KEY_SHARE = 0.15  # For a range that varies, it is this share of it.
_FOOT_DB = -400  # A stem that starts here passes the foot of any plot.
_LEAST_POINTS_PER_CYCLE = 4
_LEVEL = Axis("Level", "dBFS", 0.1)
_NO_PATH = "No path is there now."


class _Levels:
    """A range of levels that holds still while the highest stays near its top."""

    def __init__(self, depth_db: float) -> None:
        self._depth_db, self._top_db = depth_db, np.nan

    def about(self, highest_db: float) -> Range:
        if not self._top_db - _SLACK_DB < highest_db <= self._top_db:
            self._top_db = _STEP_DB / 2 * np.ceil(2 * highest_db / _STEP_DB + 0.2)
        return self._top_db - self._depth_db, self._top_db


def _time_axis(span_s: float) -> Axis:
    return Axis.with_prefix("Time from now", "s", span_s / 1000, min(span_s, 1))


def _draw_stems(curve: Curve, places: Array, levels_db: Array) -> None:
    ends_db = np.ravel([levels_db, np.full(len(places), _FOOT_DB)], order="F")
    curve.draw(np.repeat(places, 2), ends_db, np.tile([True, False], len(places)))


class _KeyedPanel(Panel):
    """A panel of named curves, whose names stand in its top corner."""

    def __init__(self, title: str, x: Axis, y: Axis, colours: Mapping[str, str]) -> None:
        super().__init__(title, x, y)
        self.curves = {name: self.add_curve(colour) for name, colour in colours.items()}
        self._colours, self._key_names, self._remark = colours, [""], ""
        self._key = pg.TextItem()
        self._key.setFont(style.font())
        self._key.setParentItem(self.box)
        self.name_curves(list(colours))

    def name_curves(self, names: list[str], remark: str = "") -> None:
        if (names, remark) != (self._key_names, self._remark):
            self._key_names, self._remark = names, remark
            pairs = zip(names, self._colours.values(), strict=False)
            words = (f'<span style="color: {colour}">{name}</span>' for name, colour in pairs)
            below = f'<br><span style="color: {style.QUIET_TEXT}">{remark}</span>' if remark else ""
            self._key.setHtml("&nbsp;&nbsp; ".join(words) + below)

    def _named_curves(self) -> list[tuple[str, Curve]]:
        return list(zip(self._key_names, self.curves.values(), strict=False))

    def withhold(self, reason: str) -> None:
        for curve in self.curves.values():
            curve.clear()
        self.say(reason)

    def _values_at(self, x: float, y: float) -> str:
        readings = [
            f"{name} {self.y.text(curve.y[index])}"
            for name, curve in self._named_curves()
            if (index := curve.index_at(x)) is not None and curve.y[index] > to_db(0)
        ]
        return f"At {self.x.text(x)}: {', '.join(readings)}" if readings else ""

    def _traces(self) -> list[Trace]:
        return [Trace(name, curve.x, curve.y, "-") for name, curve in self._named_curves()]


class ProfilePanel(_KeyedPanel):
    def __init__(self) -> None:
        colours = {"now": style.NOW, "mean": style.AVERAGED}
        super().__init__("Delay profile", Axis("Delay", "µs", 1e-9, 1e-6), POWER, colours)
        self.means = self.add_markers(style.AVERAGED, "o", 7)
        self._levels, self._longest_s = _Levels(50), 0.0
        self._paths: Paths | None = None

    def draw(self, paths: Paths, spectra: Spectra | None) -> None:
        self._paths = paths
        if not paths.powers.any():
            self.means.setData([], [])
            return self.withhold(_NO_PATH)
        if not self._longest_s / 3 < (longest_s := paths.delays_s.max() or 1e-6) <= self._longest_s:
            self._longest_s = 1.1 * longest_s
        self.rescale(Axis.with_prefix("Delay", "s", self._longest_s / 1000, self._longest_s), POWER)
        delays = paths.delays_s / self.x.scale
        _draw_stems(self.curves["now"], delays, to_db(paths.powers))
        means = paths.powers if spectra is None else spectra.powers.sum(axis=0)
        shown = slice(0 if spectra is None else None)
        if not np.array_equal(marked(self.means), (delays[shown], to_db(means)[shown])):
            self.means.setData(delays[shown], to_db(means)[shown])
        end = self._longest_s / self.x.scale
        self.fit(
            (min(0, delays.min()) - 0.04 * end, end), self._levels.about(to_db(means.max()) + 8)
        )
        after = f", after {quantity(paths.flight_s, 's')}" if paths.flight_s else ""
        self.retitle(f"Delay profile{after}")
        self.say("")

    def _values_at(self, x: float, y: float) -> str:
        if self._paths is None or not len(self._paths.numbers):
            return ""
        numbers, delays_s, powers, _ = self._paths
        index, means_db = int(np.abs(delays_s / self.x.scale - x).argmin()), marked(self.means)[1]
        mean = f", mean {decibels(means_db[index])}" if len(means_db) else ""
        delay = quantity(delays_s[index], "s")
        return f"Path {numbers[index]} at {delay}: now {decibels(to_db(powers[index]))}{mean}"

    def _traces(self) -> list[Trace]:
        stems = self.curves["now"]
        now = Trace("now", stems.x[::2], stems.y[::2], "C0.", has_stems=True)
        return [now, Trace("mean", *marked(self.means), "C1o")]


class SpectraPanel(_KeyedPanel):
    def __init__(self) -> None:
        colours = {"all paths": style.AVERAGED, "one path": style.NOW}
        super().__init__("Doppler spectra", Axis("Doppler shift", "Hz", 0.1), POWER, colours)
        self._levels = _Levels(50)
        self._drawn: tuple[Spectra, int] | None = None

    def draw(self, sight: Sight, path: int) -> None:
        """`path` counts among those that are there."""
        spectra, shift_hz = sight.spectra, sight.track_shift_hz
        around = "" if shift_hz is None else f", around {quantity(shift_hz, 'Hz', 4)}"
        self.retitle(f"Doppler spectra{around}")
        if spectra and self._drawn and self._drawn[0] is spectra and self._drawn[1] == path:
            return
        self._drawn = spectra and (spectra, path)
        if spectra is None:
            return self.withhold("The spectra need a few Doppler cycles.")
        if spectra.is_withheld:
            return self.withhold("Every delay slides, so the track's shift cannot be taken out.")
        if not spectra.powers.any():
            return self.withhold(_NO_PATH)
        self._draw_curves(spectra, path)
        names = ["all paths", f"path {sight.paths.numbers[path]}"][: spectra.powers.shape[1]]
        blur = "" if spectra.is_whole else f"blur ±{quantity(spectra.blur_hz, 'Hz')}"
        self.name_curves(names, blur)
        self.say("")

    def _draw_curves(self, spectra: Spectra, path: int) -> None:
        edge_hz = -spectra.shifts_hz[0]
        self.rescale(Axis.with_prefix("Doppler shift", "Hz", edge_hz / 300, edge_hz), POWER)
        shifts = spectra.shifts_hz / self.x.scale
        shown = [spectra.powers.sum(axis=1), spectra.powers[:, path]][: spectra.powers.shape[1]]
        self.curves["one path"].clear()
        for curve, powers in zip(self.curves.values(), shown, strict=False):
            if spectra.is_one_line:
                _draw_stems(curve, np.zeros(1), to_db(powers.sum(keepdims=True)))
            else:
                curve.draw(shifts, to_db(powers))
        highest_db = self.curves["all paths"].y.max()
        self.fit((shifts[0], -shifts[0]), self._levels.about(highest_db + _KEY_ROOM_DB))


class TracePanel(_KeyedPanel):
    def __init__(self) -> None:
        colours = {"centre of the band": style.NOW, "sum of the paths' powers": style.AVERAGED}
        super().__init__("Fading", _time_axis(1), GAIN, colours)
        self._levels = _Levels(50)

    def draw(self, fading: Fading) -> None:
        if np.isnan(fading.total_db).all():
            return self.withhold("")
        self.rescale(_time_axis(fading.span_s), GAIN)
        span, points = fading.span_s / self.x.scale, len(fading.centre_db)
        times = np.linspace(-span, 0, points + 1)[1:]
        for curve, levels_db in zip(self.curves.values(), fading[1:3], strict=True):
            curve.draw(times, levels_db)
        self.fit((-span, 0), self._levels.about(np.nanmax(fading[1:3]) + _KEY_ROOM_DB))
        is_sparse = points < _LEAST_POINTS_PER_CYCLE * fading.cycles
        self.retitle("Fading, at too few instants to follow each fade" if is_sparse else "Fading")


class ResponseMap(MapPanel):
    keeps_peaks = False  # That would fill the notches in.

    def __init__(self) -> None:
        frequency = Axis("Frequency from the centre", "MHz", 1e3, 1e6)
        super().__init__("Frequency response", frequency, _time_axis(1), GAIN)
        self._range = _Levels(40)

    def draw_fading(self, fading: Fading, sample_rate_hz: float) -> None:
        if np.isnan(fading.response_db[:, 0]).all():
            return self.withhold("")
        band_hz = -2 * fading.frequencies_hz[0]
        frequency = Axis.with_prefix("Frequency from the centre", "Hz", band_hz / 1000, band_hz / 2)
        self.rescale(frequency, _time_axis(fading.span_s))
        levels = self._range.about(np.nanmax(fading.response_db))
        self.draw(
            fading.frequencies_hz, Map(fading.response_db, -fading.span_s / self.y.scale, 0), levels
        )
        part = f", {quantity(band_hz, 'Hz')} of {quantity(sample_rate_hz, 'Hz', 4)}"
        self.retitle("Frequency response" + ("" if np.isclose(band_hz, sample_rate_hz) else part))


class LevelsPanel(_KeyedPanel):
    def __init__(self) -> None:
        colours = {"input": style.GOOD, "output": style.NOW, "peaks": style.QUIET_TEXT}
        super().__init__("Levels", _time_axis(SPAN_S), _LEVEL, colours)
        self._full_scale = self.add_curve(style.THRESHOLD, 1, DASHED)
        self._full_scale.draw(np.array([-SPAN_S, 0]), np.zeros(2))
        self._bottom_db = -50.0

    def draw(self, into: Meter, out: Meter) -> None:
        (input_s, input_db, _), (output_s, output_db, peaks_db) = into.course(), out.course()
        self.curves["input"].draw(input_s, input_db)
        self.curves["output"].draw(output_s, output_db)
        self.curves["peaks"].draw(output_s, peaks_db)
        heard = [
            each[np.isfinite(each) & (each > to_db(0))] for each in (input_db, output_db, peaks_db)
        ]
        lowest_db = min((np.median(each) for each in heard if len(each)), default=0)
        highest_db = max((each.max() for each in heard if len(each)), default=0)
        if not self._bottom_db + _STEP_DB < lowest_db < self._bottom_db + 5 * _STEP_DB:
            self._bottom_db = min(-50.0, _STEP_DB * np.floor(lowest_db / _STEP_DB - 2))
        top_db = _STEP_DB * np.ceil(max(highest_db, 0) / _STEP_DB)
        self.fit((-SPAN_S, 0), (self._bottom_db, top_db + _KEY_SHARE * (top_db - self._bottom_db)))
