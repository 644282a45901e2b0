"""Pictures of a drive or a walk."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.timeline import StepRow
from ..base.arrays import Array
from ..base.results import keys_of
from ..base.units import prefix_for
from .figures import WIDTH_INCHES, empty_figure, legend_beside, new_figure
from .plot_data import DECORATION

_MOST_MARKED_STEPS = 100
_SPREAD = "rms_delay_spread_s"


def _column(timeline: list[StepRow], key: str) -> Array:
    """Returns a figure of each step, with NaN, which is not drawn, where it is withheld."""
    return np.array([keys_of(row).get(key) for row in timeline], float)


def _intervals(timeline: list[StepRow], key: str) -> Array:
    """Returns the lower ends and the upper ends."""
    name, _, unit = key.rpartition("_")
    ends = [row.intervals.get(f"{name}_interval_{unit}", (np.nan, np.nan)) for row in timeline]
    return np.array(ends).T


def timeline_figure(timeline: list[StepRow]) -> Any:
    times_s = _column(timeline, "time_s") + _column(timeline, "duration_s") / 2
    floors_s = _column(timeline, "spread_floor_s")
    spread_scale, prefix = prefix_for(np.nanmax([*_column(timeline, _SPREAD), *floors_s, 1e-9]))
    labels = {
        "total_gain_db": "Gain (dB)",
        "dynamic_range_db": "Dynamic\nrange (dB)",
        _SPREAD: f"RMS delay\nspread ({prefix}s)",
        "doppler_spread_hz": "Doppler\nspread (Hz)",
        "k_factor_db": "K factor (dB)",
    }
    if np.isnan(floors_s).all():  # A tone has no spread.
        del labels[_SPREAD]
    shown = [key for key in labels if np.isfinite(_column(timeline, key)).any()]
    figure = empty_figure((WIDTH_INCHES, 0.6 + 1.5 * max(1, len(shown))))
    panels = figure.subplots(max(1, len(shown)), sharex=True, squeeze=False)[:, 0]
    size = 6 if len(timeline) <= _MOST_MARKED_STEPS else 2
    for axes, key in zip(panels, shown, strict=False):
        scale = spread_scale if key == _SPREAD else 1.0
        axes.plot(times_s, _column(timeline, key) / scale, ".-", ms=size, lw=1, label="steps")
        if np.isfinite(ends := _intervals(timeline, key) / scale).any():
            axes.fill_between(times_s, *ends, color="C0", alpha=0.2, lw=0, label="95% interval")
        if key == _SPREAD:
            axes.fill_between(
                times_s, 0, floors_s / scale, color="grey", alpha=0.25, label="under the floor"
            )
        if "spread" in key:
            axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
        axes.set(ylabel=labels[key], label=labels[key])
        axes.grid(alpha=0.3)
        legend_beside(axes)
    panels[-1].set_xlabel("Time (s)")
    figure.align_ylabels()
    return figure


def route_figure(timeline: list[StepRow], origin: Sequence[float] | None) -> Any:
    """Returns None if the track has only distances. `origin` is the transmitter's place."""
    figure, axes = new_figure(size=(WIDTH_INCHES, 6))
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
