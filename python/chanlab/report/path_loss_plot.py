"""Path loss against distance."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator

from ..base.arrays import Array
from ..base.units import printable, quantity
from ..propagation.loss_readings import Readings
from ..propagation.path_loss_fit import PathLossFit
from .figures import new_figure

NOT_CALIBRATED = "Not calibrated: the losses share an unknown offset"
_MOST_RATIO_FOR_STEPS = 2000  # Over a wider range, labels at 1, 2 and 5 would touch.
_MOST_AS_VECTORS = 5000  # More points make a PDF or an SVG slow to open.


def _draw_readings(axes: Any, readings: Readings, colours: tuple[str, str], name: str) -> None:
    """A lost reading is drawn at its limit, and points to where its loss lies."""
    lost, count = readings.lost, len(readings.lost)
    style = {"alpha": max(0.15, min(1, 200 / count)), "rasterized": count > _MOST_AS_VECTORS}
    kinds = (~lost, ".", "measured"), (lost, "^", f"{lost.sum()} lost: at least this")
    for (rows, marker, label), colour in zip(kinds, colours, strict=True):
        if rows.any():
            points = readings.distances_m[rows], readings.losses_db[rows]
            axes.semilogx(*points, marker, color=colour, label=name + label, **style)


def _ends(fit: PathLossFit) -> Array:
    return np.array([fit.readings.distances_m.min(), fit.readings.distances_m.max()])


def _draw_two_slopes(axes: Any, fit: PathLossFit, colour: str, name: str) -> None:
    if not (slopes := fit.two_slopes).supported:
        return
    corners = np.insert(_ends(fit), 1, slopes.breakpoint_m.number)
    label = (
        f"{name}exponents {slopes.near_exponent.number:.2f} and {slopes.far_exponent.number:.2f},\n"
        f"breakpoint {quantity(corners[1], 'm', 3)}"
    )
    axes.plot(corners, slopes.loss_db(corners), "o--", color=colour, markevery=[1], label=label)


def add_legend(axes: Any) -> None:
    """A group's name is the user's text, and is never read as a formula."""
    marks = [*axes.lines, *axes.patches]
    labels = [mark.get_label().lstrip("_") for mark in marks]
    legend = axes.legend(marks, labels, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    for text in legend.get_texts():
        text.set(parse_math=False, fontsize="small")
    for line in legend.get_lines():
        line.set_alpha(1)


def _finish(axes: Any) -> None:
    axes.set(xlabel="Distance (m)", ylabel="Loss (dB)")
    nearest_m, farthest_m = axes.get_xlim()
    if farthest_m < _MOST_RATIO_FOR_STEPS * nearest_m:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("{x:g}" if farthest_m < 5 * nearest_m else "")
    axes.grid(alpha=0.3, which="both")
    add_legend(axes)


def path_loss_figure(fit: PathLossFit, title: str) -> Any:
    figure, axes = new_figure(title)
    _draw_readings(axes, fit.readings, ("C0", "C1"), "")
    ends, sigma = _ends(fit), fit.sigma_db.number
    line = fit.loss_db(ends)
    axes.plot(ends, line, "C3", label=f"exponent {fit.exponent.number:.2f}, ±{sigma:.1f} dB")
    axes.fill_between(ends, line - sigma, line + sigma, color="C3", alpha=0.12, label="one sigma")
    _draw_two_slopes(axes, fit, "black", "")
    _finish(axes)
    return figure


def grouped_path_loss_figure(fits: Mapping[str, PathLossFit | None], title: str) -> Any:
    """Each group has the colour of its place in `fits`."""
    figure, axes = new_figure(title)
    for index, (group, fit) in enumerate(fits.items()):
        if fit:
            colour, name, ends = f"C{index}", f"{printable(group)}: ", _ends(fit)
            _draw_readings(axes, fit.readings, (colour, colour), name)
            label = f"{name}exponent {fit.exponent.number:.2f}"
            axes.plot(ends, fit.loss_db(ends), color=colour, label=label)
            _draw_two_slopes(axes, fit, colour, name)
    _finish(axes)
    return figure
