"""Error rate against whatever was swept."""

from typing import Any

import numpy as np

from ..base.units import prefix_for, quantity
from .figures import new_figure
from .labels import AXES, axis_value


def draw_curve(
    axes: Any, points: list[dict[str, Any]], along: str, scale: float, label: str
) -> None:
    """A point with no errors shows as an arrow at its upper bound."""
    points = sorted(points, key=lambda point: point[along])
    x, ber = np.array([(point[along] / scale, point["ber"]) for point in points]).T
    low, high = np.array([point["interval"] for point in points]).T
    seen, has_theory = ber > 0, "theory" in points[0]
    bars = (ber - low)[seen], (high - ber)[seen]
    style = "o" if has_theory else "o-"
    drawn = axes.errorbar(x[seen], ber[seen], bars, fmt=style, ms=4, capsize=2, label=label)
    colour = drawn[0].get_color()
    axes.plot(x[~seen], high[~seen], "v", color=colour, mfc="none")
    if has_theory:
        ideal = np.array([point["theory"] for point in points])
        shown = ideal > 0.01 * high.min()
        axes.plot(x[shown], ideal[shown], "_--", color=colour, lw=1, label=f"{label}, theory")
    axes.set(yscale="log", ylabel="Bit error rate")
    axes.grid(True, alpha=0.3, which="both")


def ber_figure(result: dict[str, Any]) -> Any:
    points = result["points"]
    names = [name for name in AXES if name in points[0]]
    along = max(names, key=lambda name: len({point[name] for point in points}))
    curves: dict[str, list[dict[str, Any]]] = {}
    for point in points:
        label = ", ".join(axis_value(name, point[name]) for name in names if name != along)
        curves.setdefault(label or "measured", []).append(point)

    values = [point[along] for point in points]
    scale, prefix = (1.0, "") if along == "ebn0_db" else prefix_for(max(values))
    rate = quantity(result["symbol_rate_hz"], "Bd")
    figure, axes = new_figure(f"{result['modem']} at {rate}, with 95% intervals", (7, 4.5))
    for label, own in curves.items():
        draw_curve(axes, own, along, scale, label)
    if along != "ebn0_db" and 0 < 5 * min(values) < max(values):
        axes.set_xscale("log")
    axes.set_xlabel(f"{AXES[along][0]} ({prefix}{AXES[along][1]})")
    axes.legend()
    return figure
