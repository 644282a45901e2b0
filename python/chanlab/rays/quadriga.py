"""QuaDRiGa's channels, as its `mat_save` writes them or as plain `coeff` and `delay`.

The gains are [rx_antenna, tx_antenna, path, time]. The delays are seconds, of the same shape or
[path, time]. MATLAB drops last axes of length 1, down to two.
"""

import dataclasses
import math

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.units import counted
from .axes import LINK_AXES, FileRays, Selection, chosen_index, listed
from .layouts import laid_out

GAINS = "coeff"
DELAYS = "delay"
CHANNEL_COUNTS = "ChannelDims"


def _with_four_axes(values: Array) -> Array:
    return values.reshape(values.shape + (1,) * (len(LINK_AXES) - values.ndim))


def _in_own_layout(gains: Array, delays: Array, shapes: str) -> FileRays | None:
    gains = _with_four_axes(gains)
    if gains.ndim != len(LINK_AXES):
        return None
    shapes += f", read as {listed(LINK_AXES)}"
    if delays.shape == gains.shape[2:]:
        return FileRays(gains, LINK_AXES, delays, LINK_AXES[2:], shapes)
    if _with_four_axes(delays).shape == gains.shape:
        return FileRays(gains, LINK_AXES, _with_four_axes(delays), LINK_AXES, shapes)
    if delays.size == gains.shape[2] and delays.squeeze().ndim <= 1:
        return FileRays(gains, LINK_AXES, delays.ravel(), ("path",), shapes)
    return None


def plain_rays(gains: Array, delays: Array, selection: Selection) -> FileRays:
    """Reads plain arrays.

    They may have been squeezed, which looks like MATLAB's dropping of axes.
    """
    shapes = f"{GAINS} has shape {gains.shape} and {DELAYS} {delays.shape}"
    # Two axes would be one path at one instant, which is less likely than squeezed arrays.
    may_be_own = selection.axes is None and gains.ndim > 2
    rays = _in_own_layout(gains, delays, shapes) if may_be_own else None
    if rays is None:
        return laid_out(gains, delays, selection.axes, shapes)
    if gains.ndim == 3 and delays.shape == gains.shape and 1 not in gains.shape:
        warning = Notice("one_snapshot_assumed", shapes=rays.shapes)
        return dataclasses.replace(rays, warnings=(warning,))
    return rays


def saved_rays(arrays: dict[str, Array], selection: Selection) -> FileRays:
    """Returns one of the channels that `mat_save` wrote."""
    count = math.prod(int(length) for length in arrays[CHANNEL_COUNTS].ravel())
    facts = f"it holds {counted(count, 'channel')}"
    prefix = f"channel_{chosen_index('channel', selection.channel, count, facts) + 1:05}"
    gains, delays = arrays.get(f"{prefix}_Coeffs"), arrays.get(f"{prefix}_Delays")
    if gains is None and delays is None:  # empty arrays are not saved
        warning = Notice("empty_channel", prefix=prefix)
        nothing = np.zeros(0)
        return FileRays(nothing, ("path",), nothing, ("path",), "it is empty", warnings=(warning,))
    if gains is None or delays is None:
        raise refusal("quadriga_incomplete", prefix=prefix)
    shapes = f"{prefix}_Coeffs has shape {gains.shape} and {prefix}_Delays {delays.shape}"
    rays = None if selection.axes else _in_own_layout(gains, delays, shapes)
    return rays or laid_out(gains, delays, selection.axes, shapes)
