"""Error rates and throughput against whatever was swept."""

from typing import Any

import numpy as np

from ..base.units import prefix_for, quantity
from ..report.figures import empty_figure, new_figure, set_title
from ..report.labels import AXES, axis_value
from .results import Point, Sweep

_RATES = {"ber": ("interval", "Bit error rate"), "per": ("per_interval", "Packet error rate")}


def draw_curve(
    axes: Any, points: list[Point], along: str, scale: float, label: str, rate: str = "ber"
) -> None:
    """A point with no errors shows as an arrow at its upper bound."""
    points = sorted(points, key=lambda point: point.setting[along])
    interval, title = _RATES[rate]
    x, ber = np.array(
        [(point.setting[along] / scale, getattr(point.rates, rate)) for point in points]
    ).T
    low, high = np.array([getattr(point.rates, interval) for point in points]).T
    seen, has_theory = ber > 0, rate == "ber" and points[0].theory is not None
    bars = np.array([ber - low, high - ber])[:, seen]
    style = "o" if has_theory else "o-"
    drawn = axes.errorbar(x[seen], ber[seen], bars, fmt=style, ms=4, capsize=2, label=label)
    colour = drawn[0].get_color()
    axes.plot(x[~seen], high[~seen], "v", color=colour, mfc="none")
    if has_theory:
        ideal = np.array([point.theory for point in points])
        shown = ideal > 0.01 * high.min()
        axes.plot(x[shown], ideal[shown], "_--", color=colour, lw=1, label=f"{label}, theory")
    axes.set(yscale="log", ylabel=title)
    axes.grid(True, alpha=0.3, which="both")


class _Curves:
    """The points as curves along the value that was swept most."""

    def __init__(self, result: Sweep) -> None:
        points = result.points
        names = [name for name in AXES if name in points[0].setting]
        self.along = along = max(
            names, key=lambda name: len({point.setting[name] for point in points})
        )
        self.curves: dict[str, list[Point]] = {}
        for point in sorted(points, key=lambda point: point.setting[along]):
            label = ", ".join(
                axis_value(name, point.setting[name]) for name in names if name != along
            )
            self.curves.setdefault(label or "measured", []).append(point)
        self._values = [point.setting[along] for point in points]
        self.scale, self._prefix = (
            (1.0, "") if along == "ebn0_db" else prefix_for(max(self._values))
        )
        rate = quantity(result.symbol_rate_hz, "Bd")
        self.title = f"{result.modem} at {rate}, with 95% intervals"

    def label_x(self, axes: Any) -> None:
        if self.along != "ebn0_db" and 0 < 5 * min(self._values) < max(self._values):
            axes.set_xscale("log")
        name, unit = AXES[self.along][:2]
        axes.set_xlabel(f"{name} ({self._prefix}{unit})")


def ber_figure(result: Sweep) -> Any:
    sweep = _Curves(result)
    figure, axes = new_figure(sweep.title, (7, 4.5))
    for label, points in sweep.curves.items():
        draw_curve(axes, points, sweep.along, sweep.scale, label)
    sweep.label_x(axes)
    axes.legend()
    return figure


def _with_packet_size(label: str, points: list[Point]) -> str:
    fewest, most = (pick(point.rates.packet_bits for point in points) for pick in (min, max))
    size = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    return f"{label}, packets of {size} bits"


def packet_figure(result: Sweep) -> Any:
    sweep = _Curves(result)
    figure = empty_figure((7, 7))
    rates, throughputs = figure.subplots(2, sharex=True)
    set_title(rates, sweep.title)
    scale, prefix = prefix_for(
        max(each.rates.throughput_interval_bit_s[1] for each in result.points)
    )
    for label, points in sweep.curves.items():
        draw_curve(rates, points, sweep.along, sweep.scale, _with_packet_size(label, points), "per")
        x = [point.setting[sweep.along] / sweep.scale for point in points]
        measured = np.array([point.rates.throughput_bit_s for point in points]) / scale
        limits = np.transpose([point.rates.throughput_interval_bit_s for point in points]) / scale
        throughputs.errorbar(x, measured, np.abs(limits - measured), fmt="o-", ms=4, capsize=2)
    throughputs.set(ylabel=f"Throughput ({prefix}bit/s)", ylim=(0, None))
    throughputs.grid(True, alpha=0.3)
    sweep.label_x(throughputs)
    rates.legend()
    return figure
