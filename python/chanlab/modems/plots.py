"""Error rates and throughput against whatever was swept."""

import textwrap
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from ..base.units import prefix_for, quantity
from ..report.figures import empty_figure, new_figure, set_title
from .results import AnySweep, Crossing, Point, ProgramPoint, ProgramSweep, Sweep
from .sweeps import AXES, LEVELS, setting_text

_TITLES = {"ber": "Bit error rate", "per": "Packet error rate"}
_NAME_LETTERS = 60
P = TypeVar("P", Point, ProgramPoint)


def draw_curve(
    axes: Any, points: list[P], along: str, scale: float, label: str, rate: str = "ber"
) -> None:
    """A point with no errors shows as an arrow at its upper bound."""
    points = sorted(points, key=lambda point: point.setting[along])
    x = np.array([point.setting[along] / scale for point in points])
    low, measured, high = np.array([point.rates.estimate(rate) for point in points]).T
    theories = [getattr(point, "theory", None) for point in points]
    seen, has_theory = measured > 0, rate == "ber" and theories[0] is not None
    bars = np.array([measured - low, high - measured])[:, seen]
    style = "o" if has_theory else "o-"
    drawn = axes.errorbar(x[seen], measured[seen], bars, fmt=style, ms=4, capsize=2, label=label)
    colour = drawn[0].get_color()
    axes.plot(x[~seen], high[~seen], "v", color=colour, mfc="none")
    if has_theory:
        ideal = np.array(theories)
        shown = ideal > 0.01 * high.min()
        axes.plot(x[shown], ideal[shown], "_--", color=colour, lw=1, label=f"{label}, theory")
    axes.set(yscale="log", ylabel=_TITLES[rate])
    axes.grid(True, alpha=0.3, which="both")


def _draw_found(axes: Any, found: Sequence[Crossing] | None, rate: str) -> None:
    """Marks each level that a search found for this rate, with its interval."""
    label = "level found"
    for crossing in found or ():
        figure = crossing.figure
        if rate in crossing.target and figure.interval:
            bar = np.abs(np.subtract(figure.interval, figure.number))[:, None]
            axes.errorbar(
                figure.number, crossing.target[rate], xerr=bar, fmt="kD", capsize=4, label=label
            )
            label = f"_{label}"  # The legend names it once.


class _Curves(Generic[P]):
    """The points as curves along the value that was swept most, or that was searched."""

    def __init__(self, points: list[P], is_search: bool) -> None:
        names = [name for name in AXES if name in points[0].setting]
        most_swept = max(names, key=lambda name: len({point.setting[name] for point in points}))
        self.along = along = names[0] if is_search else most_swept
        self.curves: dict[str, list[P]] = {}
        for point in points:
            others = {name: value for name, value in point.setting.items() if name != along}
            self.curves.setdefault(setting_text(others) or "measured", []).append(point)
        for curve in self.curves.values():
            curve.sort(key=lambda point: point.setting[along])
        self._values = [point.setting[along] for point in points]
        self.scale, self._prefix = (1.0, "") if along in LEVELS else prefix_for(max(self._values))

    def label_x(self, axes: Any) -> None:
        if self.along not in LEVELS and 0 < 5 * min(self._values) < max(self._values):
            axes.set_xscale("log")
        name, unit = AXES[self.along]
        axes.set_xlabel(f"{name} ({self._prefix}{unit})")


def _title(result: AnySweep) -> str:
    if isinstance(result, Sweep):
        return f"{result.modem} at {quantity(result.symbol_rate_hz, 'Bd')}, with 95% intervals"
    name = textwrap.shorten(result.modem, _NAME_LETTERS, placeholder=" …")
    counted_in = quantity(result.snr_bandwidth_hz or result.sample_rate_hz, "Hz")
    return f"{name}\nSNR in {counted_in}, with 95% intervals"


def _rate_figure(result: AnySweep, points: list[P], rate: str) -> Any:
    sweep = _Curves(points, bool(result.found))
    figure, axes = new_figure(_title(result), (7, 4.5))
    for label, curve in sweep.curves.items():
        draw_curve(axes, curve, sweep.along, sweep.scale, label, rate)
    _draw_found(axes, result.found, rate)
    sweep.label_x(axes)
    axes.legend()
    return figure


def ber_figure(result: Sweep) -> Any:
    return _rate_figure(result, result.points, "ber")


def program_figure(result: ProgramSweep) -> Any:
    return _rate_figure(result, result.points, "per")


def _with_packet_size(label: str, points: list[Point]) -> str:
    fewest, most = (pick(point.rates.packet_bits for point in points) for pick in (min, max))
    size = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    return f"{label}, packets of {size} bits"


def packet_figure(result: Sweep) -> Any:
    sweep = _Curves(result.points, bool(result.found))
    figure = empty_figure((7, 7))
    rates, throughputs = figure.subplots(2, sharex=True)
    set_title(rates, _title(result))
    scale, prefix = prefix_for(
        max(each.rates.throughput_interval_bit_s[1] for each in result.points)
    )
    for label, points in sweep.curves.items():
        draw_curve(rates, points, sweep.along, sweep.scale, _with_packet_size(label, points), "per")
        x = [point.setting[sweep.along] / sweep.scale for point in points]
        measured = np.array([point.rates.throughput_bit_s for point in points]) / scale
        limits = np.transpose([point.rates.throughput_interval_bit_s for point in points]) / scale
        throughputs.errorbar(x, measured, np.abs(limits - measured), fmt="o-", ms=4, capsize=2)
    _draw_found(rates, result.found, "per")
    throughputs.set(ylabel=f"Throughput ({prefix}bit/s)", ylim=(0, None))
    throughputs.grid(True, alpha=0.3)
    sweep.label_x(throughputs)
    rates.legend()
    return figure
