"""Pictures of taps against time and against Doppler."""

from pathlib import Path
from typing import Any

from ..analysis.sounding import Link
from ..base.arrays import Array, squared, to_db
from ..base.units import prefix_for
from .figures import new_figure
from .tap_maps import on_taps, scattering_map, shown_taps

_RANGE_DB = 50


def _draw_map(axes: Any, link: Link, power: Array, lowest: float, highest: float) -> None:
    """`power` has a column for each of the history's taps."""
    profile = link.profile
    taps = shown_taps(profile)
    grid = on_taps(link, power, taps)
    delays = (taps[[0, -1]] + [-0.5, 0.5] - profile.first_lag) / profile.sample_rate_hz
    scale, prefix = prefix_for(delays[1])
    image = axes.imshow(
        to_db(grid / grid.max()),
        extent=(*delays / scale, lowest, highest),
        origin="lower",
        aspect="auto",
        vmin=-_RANGE_DB,
    )
    axes.set_xlabel(f"Delay after the first path ({prefix}s)")
    axes.figure.colorbar(image, ax=axes, label="Power (dB)")


def draw_scattering(axes: Any, link: Link) -> bool:
    """Returns False if there are too few snapshots in a row."""
    scattering = scattering_map(link)
    if scattering is None:
        return False
    _draw_map(axes, link, *scattering)
    axes.set_ylabel("Doppler (Hz)")
    return True


def draw_waterfall(axes: Any, link: Link) -> None:
    rows = link.history.rows[:1024]
    scale, prefix = prefix_for(len(rows) * link.history.step_s)
    _draw_map(axes, link, squared(rows), 0, len(rows) * link.history.step_s / scale)
    axes.set_ylabel(f"Time, without gaps ({prefix}s)")


def save_scattering_plot(path: Path, link: Link, title: str) -> None:
    figure, axes = new_figure(f"{title}\nScattering function")
    if draw_scattering(axes, link):
        figure.savefig(path)
