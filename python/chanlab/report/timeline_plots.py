"""Pictures of a drive or a walk."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.timeline import StepRow
from ..base.arrays import Array
from ..base.results import keys_of
from ..base.units import prefix_for
from .figures import empty_figure, legend_beside, new_figure
from .plot_data import DECORATION

_MOST_MARKED_STEPS = 100


def _column(timeline: list[StepRow], key: str) -> Array:
    """Returns a figure of each step, with NaN, which is not drawn, where it is withheld."""
    return np.array([keys_of(row).get(key) for row in timeline], float)


def timeline_figure(timeline: list[StepRow]) -> Any:
    times_s = _column(timeline, "time_s") + _column(timeline, "duration_s") / 2
    spreads_s, floors_s = (
        _column(timeline, "rms_delay_spread_s"),
        _column(timeline, "spread_floor_s"),
    )
    scale, prefix = prefix_for(np.nanmax([*spreads_s, *floors_s, 1e-9]))
    spread_label = f"RMS delay\nspread ({prefix}s)"
    curves = {
        "Gain (dB)": _column(timeline, "total_gain_db"),
        "Dynamic\nrange (dB)": _column(timeline, "dynamic_range_db"),
        spread_label: spreads_s / scale + 0 * floors_s,  # a tone has neither
        "Doppler\nspread (Hz)": _column(timeline, "doppler_spread_hz"),
        "K factor (dB)": _column(timeline, "k_factor_db"),
    }
    shown = {label: values for label, values in curves.items() if np.isfinite(values).any()}
    figure = empty_figure((8.5, 0.6 + 1.5 * max(1, len(shown))))
    panels = figure.subplots(max(1, len(shown)), sharex=True, squeeze=False)[:, 0]
    for axes, (label, values) in zip(panels, shown.items(), strict=False):
        size = 6 if len(timeline) <= _MOST_MARKED_STEPS else 2
        axes.plot(times_s, values, ".-", ms=size, lw=1, label="steps")
        axes.set(ylabel=label, label=label)
        axes.grid(alpha=0.3)
        if label == spread_label:
            axes.fill_between(
                times_s, 0, floors_s / scale, color="grey", alpha=0.25, label="under the floor"
            )
            legend_beside(axes)
        if "spread" in label:
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    panels[-1].set_xlabel("Time (s)")
    figure.align_ylabels()
    return figure


def route_figure(timeline: list[StepRow], origin: Sequence[float] | None) -> Any:
    """Returns None if the track has only distances. `origin` is the transmitter's place."""
    figure, axes = new_figure(size=(8.5, 6))
    if "latitude_deg" in timeline[0].place:
        east, north = _column(timeline, "longitude_deg"), _column(timeline, "latitude_deg")
        first = east[np.isfinite(east)][0]
        east = first + (east - first + 180) % 360 - 180
        origin = origin and (first + (origin[1] - first + 180) % 360 - 180, origin[0])
        axes.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
        axes.set_aspect(1 / np.cos(np.radians(np.nanmean(north))), "datalim")
        axes.ticklabel_format(useOffset=False)
    elif "x_m" in timeline[0].place:
        east, north = _column(timeline, "x_m"), _column(timeline, "y_m")
        axes.set(xlabel="x (m)", ylabel="y (m)")
        axes.set_aspect(1, "datalim")
    else:
        return None
    gains_db = _column(timeline, "total_gain_db")
    axes.plot(east, north, color="grey", lw=1, zorder=1, label=DECORATION)
    figure.colorbar(
        axes.scatter(east, north, c=gains_db, zorder=2, label="steps"), label="Gain (dB)"
    )
    if (unheard := np.isnan(gains_db) & np.isfinite(east)).any():
        axes.plot(east[unheard], north[unheard], "kx", label="not heard")
    start = np.flatnonzero(np.isfinite(east))[0]
    axes.plot(east[start], north[start], "ko", ms=13, mfc="none", label="start")
    if origin:
        axes.plot(*origin[:2], "^C3", ms=10, label="transmitter")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure
