"""The Doppler spectrum, and the scattering function."""

from typing import Any

import numpy as np

from ..analysis.delay.delay_profile import DelayProfile
from ..base.arrays import Array, to_db
from .map_plot import RANGE_DB, delay_edges_s, draw_map
from .profile_plot import delay_axis
from .run_overview import cell_size, strongest_in_cells
from .tap_maps import Scattering, shown_shifts

_DOPPLER = "Doppler shift (Hz)"
_WHOLE_RUN = 0.99  # A last, short mean of snapshots may be left out.


def sampling_note(followed_share: float) -> str:
    """Returns a line for a title, if only a part of the run was followed in time."""
    if followed_share > _WHOLE_RUN:
        return ""
    return f"From blocks spread evenly over the run, which hold {100 * followed_share:.2g}% of it"


def draw_scattering(
    axes: Any,
    profile: DelayProfile,
    taps: Array,
    scattering: Scattering,
    strongest: float | None = None,
    longest_s: float | None = None,
) -> None:
    """Maps that stand beside each other share their `strongest` power and `longest_s` delay."""
    power, shifts_hz = strongest_in_cells(strongest_in_cells(scattering.power).T).T, scattering[1]
    edges_s, bin_hz = delay_edges_s(profile, taps), shifts_hz[1] - shifts_hz[0]
    scale, label = delay_axis(longest_s or edges_s[1])
    lowest_hz = shifts_hz[0] - bin_hz / 2
    highest_hz = lowest_hz + len(power) * cell_size(len(shifts_hz)) * bin_hz
    draw_map(axes, power, (*edges_s / scale, lowest_hz, highest_hz), strongest or np.nanmax(power))
    axes.set(xlabel=label, ylabel=_DOPPLER)


def draw_spectrum(
    axes: Any, frequencies_hz: Array, power: Array, strongest: float | None = None, **line: Any
) -> None:
    shown = shown_shifts(frequencies_hz, power)
    levels_db = to_db(power[shown] / (strongest or power.max()))
    axes.plot(
        frequencies_hz[shown], levels_db, drawstyle="steps-mid", **{"label": "spectrum"} | line
    )
    axes.set(xlabel=_DOPPLER, ylabel="Relative power (dB)", ylim=(-RANGE_DB, 3))
    axes.grid(alpha=0.3)
