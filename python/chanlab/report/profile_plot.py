"""The picture of a power delay profile."""

from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.delay.delay_profile import DelayProfile
from ..base.arrays import Array, to_db
from ..base.units import counted, prefix_for
from .figures import legend_beside, new_figure
from .labels import spread_text
from .plot_data import DECORATION
from .tap_maps import ProfileCurve, delays_of, shown_taps

_UNDER_LINES_DB = 8  # The axis goes on below the threshold and the floor.
_DEEPEST_DB = -100  # A floor under this is rounding, and would squash the paths.
_OVER_PEAK_DB = 5


def delay_axis(longest_s: float) -> tuple[float, str]:
    """Returns the seconds in a unit of the axis, and its label."""
    scale, prefix = prefix_for(longest_s)
    return scale, f"Delay after the first arrival ({prefix}s)"


def longest_delay_s(profile: DelayProfile) -> float:
    return float(delays_of(profile, shown_taps(profile))[-1])


def draw_profile(axes: Any, profile: DelayProfile, beside: tuple[DelayProfile, ...] = ()) -> float:
    """Levels are against the strongest path of all the profiles that stand `beside` each other.

    Returns the seconds in a unit of the delay axis.
    """
    beside = beside or (profile,)
    strongest = max(each.path_powers.max() for each in beside)
    scale, label = delay_axis(max(map(longest_delay_s, beside)))
    curve = ProfileCurve.of(profile)
    lowest = min(min(ProfileCurve.of(each).floor or np.inf, each.threshold) for each in beside)
    threshold_db, top_db = to_db(profile.threshold / strongest), 0.0
    bottom_db = max(to_db(lowest / strongest), min(_DEEPEST_DB, threshold_db)) - _UNDER_LINES_DB

    if profile.floor:
        lags, power = curve.over(shown_taps(profile))
        name = "tapered profile,\nless the noise" if profile.tapered else "measured profile"
        axes.plot(delays_of(profile, lags) / scale, to_db(power / strongest), label=name)
        top_db = max(to_db(np.nanmax(ProfileCurve.of(each).power) / strongest) for each in beside)
    delays = delays_of(profile, profile.path_lags) / scale
    levels_db = to_db(profile.path_powers / strongest)
    axes.vlines(delays, bottom_db, levels_db, color="C1", lw=0.8, zorder=1, label=DECORATION)
    axes.plot(delays, levels_db, "o", color="C1", ms=4, label="paths")
    axes.axhline(threshold_db, color="C3", ls="--", lw=1, label="threshold")
    if profile.floor and (floor_db := to_db(curve.floor / strongest)) > bottom_db:
        axes.axhline(floor_db, color="grey", ls=":", label="noise floor")
    axes.set(xlabel=label, ylabel="Relative power (dB)")
    axes.set_ylim(bottom_db, max(top_db, 0) + _OVER_PEAK_DB)
    axes.grid(alpha=0.3)
    return scale


def profile_caption(profile: DelayProfile) -> str:
    delay, spread = profile.summary().delay, "withheld"
    if delay and not delay.rms_delay_spread_s.withheld:
        spread = spread_text(delay.rms_delay_spread_s.number, delay.spread_floor_s)
    if not profile.floor:
        return f"A list of {counted(len(profile.path_lags), 'path')}, RMS delay spread {spread}"
    return f"{counted(profile.snapshots, 'snapshot')}, RMS delay spread {spread}"


def save_profile_plot(
    path: Path, profile: DelayProfile, title: str, truth: tuple[Array, Array] | None = None
) -> None:
    """`truth` holds delays and powers in dB."""
    figure, axes = new_figure(f"{title}\n{profile_caption(profile)}")
    scale = draw_profile(axes, profile)
    if truth is not None:
        axes.plot(truth[0] / scale, truth[1] - truth[1].max(), "k+", ms=12, label="true paths")
    legend_beside(axes)
    figure.savefig(path)


def save_tone_plot(path: Path, profile: DelayProfile, title: str) -> None:
    """A tone has no profile, but only a level and the noise under it."""
    caption = f"{counted(profile.snapshots, 'snapshot')} of a tone, which measures no delays"
    figure, axes = new_figure(f"{title}\n{caption}")
    gain_db, floor_db = to_db(profile.total_gain), to_db(profile.floor)
    axes.vlines(0, floor_db - _UNDER_LINES_DB, gain_db, color="C1", lw=1, label=DECORATION)
    axes.plot(0, gain_db, "o", color="C1", label="all paths together")
    axes.axhline(floor_db, color="grey", ls=":", label="noise floor")
    axes.set(xticks=[], ylabel="Gain (dB)")
    axes.set_ylim(floor_db - _UNDER_LINES_DB, gain_db + _OVER_PEAK_DB)
    axes.grid(alpha=0.3)
    legend_beside(axes)
    figure.savefig(path)
