"""Stages as delay lines that fade in and out."""

from collections import defaultdict

import numpy as np

from ... import _native
from ...base.arrays import Array
from ...base.errors import refusal
from ...scenario.motion import Curve, smooth_step
from ...scenario.settings import Setting
from .line import line_spec, shadowing_pace
from .parts import curve_spec
from .path import direct_doppler_hz


def _shared_fraction(first: Setting, second: Setting) -> float:
    """Tells how two stages correlate, through the direct rays that they have in common."""
    rays: dict[tuple[float, float], list[complex]] = defaultdict(lambda: [0j, 0j])
    for side, setting in enumerate((first, second)):
        for path in setting.paths:
            where = path.keys.delay_s, direct_doppler_hz(path.keys, setting.max_doppler_hz or 0)
            size = np.sqrt(path.power * path.direct_share / setting.total_power)
            if path.gate is None:
                rays[where][side] += size * np.exp(1j * np.radians(path.keys.phase_deg))
    return float(np.clip(sum((a * b.conjugate()).real for a, b in rays.values()), 0, 1))


class Timeline:
    """Times are in whole samples."""

    def __init__(self, settings: list[Setting], loops: bool, rate_hz: float) -> None:
        self.settings, self.loops, self.rate_hz = settings, loops, rate_hz
        ends = np.rint(np.cumsum([each.duration_s for each in settings]) * rate_hz).astype(int)
        self.starts, self.lengths = np.append(0, ends[:-1]), np.diff(ends, prepend=0)
        if len(settings) > 1 and self.lengths.min() < 2:
            index = int(self.lengths.argmin())
            raise refusal("stage_too_short", index=index)
        fades = np.rint([each.fade_s * rate_hz for each in settings]).astype(int)
        self.fades = np.clip(fades, 1, np.maximum(1, np.roll(self.lengths, 1)))
        self.period = int(ends[-1]) if loops else 0

    def _fade_into(self, index: int) -> tuple[Array, Array, Array]:
        """Returns times from its start, and weights for the stage before and for it that keep
        power.
        """
        times, rise = smooth_step(-self.fades[index], self.fades[index])
        whole, kept = np.unique(np.rint(times), return_index=True)
        rise = np.interp(whole, times, rise) if len(kept) < len(times) else rise
        old, new = np.cos(np.pi / 2 * rise), np.sin(np.pi / 2 * rise)
        shared = _shared_fraction(self.settings[index - 1], self.settings[index])
        norm = np.sqrt(1 + 2 * shared * old * new)
        return whole, np.where(rise == 1, 0, old) / norm, new / norm

    def _place(self, line: _native.LineSpec, index: int) -> None:
        line.origin, line.period = int(self.starts[index]), self.period
        times, values = [], []
        if index > 0 or self.loops:
            line.since = -int(self.fades[index])
            ramp_times, _, ramp = self._fade_into(index)
            times.append(ramp_times)
            values.append(ramp)
        if index + 1 < len(self.settings) or self.loops:
            line.until = int(self.lengths[index])
            ramp_times, ramp, _ = self._fade_into((index + 1) % len(self.settings))
            times.append(ramp_times + line.until)
            values.append(ramp)
        if times:
            line.gate = curve_spec(Curve(np.concatenate(times), np.concatenate(values)), 1)

    def lines(self) -> list[_native.LineSpec]:
        lines, travelled = [], 0.0
        for index, setting in enumerate(self.settings):
            pace = shadowing_pace(setting, self.rate_hz)
            lines.append(
                line_spec(setting, index, self.rate_hz, travelled - pace * self.starts[index])
            )
            self._place(lines[-1], index)
            travelled += pace * self.lengths[index]
        return lines

    def level_curve(self, levels: list[float]) -> _native.CurveSpec:
        """Returns a level for each stage, which slides to the next during the cross-fade."""
        times, values = [0], [levels[0]]
        for index in range(1, len(levels) + self.loops):
            after = index % len(levels)
            start = self.starts[after] if after else self.period
            if levels[after] != levels[index - 1]:
                times += [start - self.fades[after], start]
                values += [levels[index - 1], levels[after]]
        return curve_spec(Curve(np.array(times), np.array(values), None, self.period), 1)
