"""The picture of a power delay profile."""

from pathlib import Path
from typing import Any

from ..analysis.delay.delay_profile import DelayProfile
from ..base.arrays import Array, to_db
from ..base.units import prefix_for
from .figures import new_figure
from .labels import spread_text
from .tap_maps import shown_taps


def draw_profile(axes: Any, profile: DelayProfile, truth: tuple[Array, Array] | None) -> None:
    """Levels are against the strongest path. `truth` holds delays and powers in dB."""
    strongest = profile.path_powers.max()
    lags = profile.path_lags - profile.first_lag
    taps = shown_taps(profile)
    scale, prefix = prefix_for((taps[-1] - profile.first_lag) / profile.sample_rate_hz)
    per_tap = 1 / profile.sample_rate_hz / scale

    levels = to_db(profile.power[taps % len(profile.power)] / strongest)
    path_levels = to_db(profile.path_powers / strongest)
    floor_db = to_db((profile.floor or profile.threshold) / strongest)
    if profile.floor:
        axes.plot((taps - profile.first_lag) * per_tap, levels, label="measured profile")
    else:
        axes.vlines(lags * per_tap, floor_db - 8, path_levels)
    axes.plot(lags * per_tap, path_levels, "o", color="C1", label="paths found")
    if truth is not None:
        axes.plot(truth[0] / scale, truth[1] - truth[1].max(), "k+", ms=12, label="true paths")
    axes.axhline(to_db(profile.threshold / strongest), color="C3", ls="--", lw=1, label="threshold")
    if profile.floor:
        axes.axhline(floor_db, color="grey", ls=":", label="noise floor")
    axes.set(xlabel=f"Delay after the first path ({prefix}s)", ylabel="Power (dB)")
    axes.set_ylim(max(floor_db, -100) - 8, max(levels.max(), 0) + 5)
    axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def profile_caption(profile: DelayProfile) -> str:
    spread = spread_text(profile.rms_delay_spread_s, profile.spread_floor_s)
    return f"{profile.snapshots} snapshots, RMS delay spread {spread}"


def save_profile_plot(
    path: Path, profile: DelayProfile, title: str, truth: tuple[Array, Array] | None = None
) -> None:
    figure, axes = new_figure(f"{title}\n{profile_caption(profile)}")
    draw_profile(axes, profile, truth)
    figure.savefig(path)
