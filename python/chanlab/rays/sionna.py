"""Sionna's arrays `a` and `tau`. It has no file format, so people save them by these names."""

import dataclasses

from ..base.arrays import Array
from ..base.notices import Notice
from .axes import RE_IM, FileRays, Selection, listed
from .layouts import SIONNA_PATHS, laid_out

GAINS = "a"
DELAYS = "tau"


def sionna_rays(gains: Array, delays: Array, selection: Selection) -> FileRays:
    shapes = f"{GAINS} has shape {gains.shape} and {DELAYS} {delays.shape}"
    rays = laid_out(gains, delays, selection.axes, shapes)
    if selection.axes or rays.gain_axes not in (SIONNA_PATHS, (RE_IM, *SIONNA_PATHS)):
        return rays
    # One instant of cir() has this shape too, so the phase cannot simply be added here.
    warning = Notice("sionna_without_time", gains=GAINS, listed=listed(rays.gain_axes))
    return dataclasses.replace(rays, warnings=(warning,))
