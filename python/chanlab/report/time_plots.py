"""The level and the impulse response, over the whole of a run."""

from typing import Any

import numpy as np

from ..analysis.delay.delay_profile import DelayProfile
from ..base.arrays import Array, to_db
from ..base.units import counted, prefix_for
from .map_plot import NOT_MEASURED, delay_edges_s, draw_map
from .plot_data import DECORATION
from .profile_plot import delay_axis
from .run_overview import RunOverview

_LEAST_SPAN_DB = 6.0  # On a narrower axis, noise would look like fading.
_MOST_MARKED_STEPS = 100


def _time_axis(overview: RunOverview) -> tuple[Array, Array, str]:
    """Returns the edges and the middles of the steps, and the axis' label."""
    edges, label = overview.edges + 0.5, "Number of the response"
    if overview.is_timed:
        scale, prefix = prefix_for(min(overview.edges[-1], 1.0))
        edges, label = overview.edges / scale, f"Time ({prefix}s)"
    return edges, (edges[:-1] + edges[1:]) / 2, label


def reduction_note(overview: RunOverview) -> str:
    """Returns lines for a title, which say how the run was reduced and what its marks mean."""
    each = overview.snapshots_per_step
    reduced = "The whole run, " + (
        f"in means of {each:,} snapshots" if each > 1 else "snapshot by snapshot"
    )
    marks = []
    if gaps := int(overview.gaps.sum()):
        marks.append(f"Red marks show {counted(gaps, 'gap')}.")
    if np.isnan(overview.gains).any():
        marks.append("Grey is time without snapshots.")
    return "\n".join(filter(None, [reduced, " ".join(marks)]))


def _mark_times(axes: Any, overview: RunOverview) -> None:
    axes.locator_params("x", integer=not overview.is_timed)
    if overview.gaps.any():
        times = _time_axis(overview)[1][overview.gaps > 0]
        at_top = {"transform": axes.get_xaxis_transform(), "mec": "white", "mew": 0.5}
        axes.plot(times, np.full(len(times), 0.97), "vC3", ms=8, label="gap", **at_top)


def draw_waterfall(
    axes: Any, profile: DelayProfile, overview: RunOverview, strongest: float, longest_s: float
) -> None:
    """Maps that stand beside each other share their `strongest` power and `longest_s` delay."""
    edges, _, label = _time_axis(overview)
    scale, delay_label = delay_axis(longest_s)
    extent = (*edges[[0, -1]], *delay_edges_s(profile, overview.taps) / scale)
    draw_map(axes, overview.power.T, extent, strongest)
    _mark_times(axes, overview)
    axes.set(xlabel=label, ylabel=delay_label.replace(" first", "\nfirst"))


def draw_level(axes: Any, overview: RunOverview, colour: str = "C0") -> None:
    edges, times, label = _time_axis(overview)
    least_db, mean_db, greatest_db = to_db(overview.gains).T
    is_empty = np.isnan(mean_db)
    is_lone = np.append(True, is_empty[:-1]) & np.append(is_empty[1:], True)
    marked = is_lone | (len(times) <= _MOST_MARKED_STEPS)
    name = "gain"
    if overview.snapshots_per_step > 1:
        name, band = "mean", {"color": colour, "alpha": 0.25, "lw": 0}
        axes.fill_between(times, least_db, greatest_db, label="least to greatest", **band)
    axes.plot(times, mean_db, ".-", color=colour, lw=1, markevery=marked, label=name)
    low_db, high_db = np.nanmin(least_db), np.nanmax(greatest_db)
    half_db = max(1.15 * (high_db - low_db), _LEAST_SPAN_DB) / 2
    limits_db = (low_db + high_db) / 2 - half_db, (low_db + high_db) / 2 + half_db
    if to_db(overview.noise) > limits_db[0]:
        axes.axhline(to_db(overview.noise), color="grey", ls=":", label="noise alone")
    for start, end in edges[np.diff(is_empty, prepend=False, append=False)].reshape(-1, 2):
        axes.axvspan(start, end, color=NOT_MEASURED, lw=0, label=DECORATION)
    _mark_times(axes, overview)
    axes.set(xlabel=label, ylabel="Gain (dB)", xlim=edges[[0, -1]], ylim=limits_db)
    axes.grid(alpha=0.3)
