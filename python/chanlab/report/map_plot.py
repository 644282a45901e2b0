"""Power as colour, over delay and one other axis."""

from typing import Any

import numpy as np
from matplotlib import colormaps

from ..analysis.delay.delay_profile import DelayProfile
from ..base.arrays import Array, to_db
from .run_overview import cell_size
from .tap_maps import delays_of

RANGE_DB = 50  # The taper's own sidelobes lie below this.
NOT_MEASURED = "0.8"  # This grey is none of the levels' colours.


def delay_edges_s(profile: DelayProfile, taps: Array) -> Array:
    """Returns where the first cell of a map begins, and where the last one ends."""
    size = cell_size(len(taps))
    return delays_of(profile, taps[0] - 0.5 + np.array([0, size * -(-len(taps) // size)]))


def cells_note(taps: int, shifts: int = 1) -> str:
    """Returns a line for a title, if a map has too many taps or Doppler shifts for its pixels."""
    sizes = {"taps": cell_size(taps), "shifts": cell_size(shifts)}
    joined = " and ".join(f"{size} {name}" for name, size in sizes.items() if size > 1)
    return f"A cell shows the strongest of {joined}" if joined else ""


def draw_levels(
    axes: Any,
    levels_db: Array,
    extent: tuple[float, ...],
    limits_db: tuple[float, float],
    label: str,
) -> None:
    """The first row is the lowest, and NaN stands for what was not measured."""
    image = axes.imshow(
        levels_db,
        cmap=colormaps["viridis"].with_extremes(bad=NOT_MEASURED),
        extent=extent,
        origin="lower",
        aspect="auto",
        interpolation="none",
        vmin=limits_db[0],
        vmax=limits_db[1],
        label="map",
    )
    axes.figure.colorbar(image, ax=axes, label=label, pad=0.02)


def draw_map(axes: Any, power: Array, extent: tuple[float, ...], strongest: float) -> None:
    """`strongest` is the power that stands for 0 dB."""
    draw_levels(axes, to_db(power / strongest), extent, (-RANGE_DB, 0), "Relative power (dB)")
