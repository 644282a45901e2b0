"""Checks gains and delays, and gives absent paths one form."""

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.notices import Notice
from .snapshots import delays_in_use

_ABSENT_DELAY_S = -1.0  # Sionna's mark
# An echo from the Moon takes 2.7 s at most. Delays in ns or µs are usually larger numbers.
_LONGEST_DELAY_S = 3.0
# Even the ionosphere spreads its paths over only some milliseconds.
_WIDEST_USUAL_SPREAD_S = 0.05


def marks_absence(delays_s: Array) -> Array:
    return np.asarray(np.isnan(delays_s) | (np.abs(delays_s - _ABSENT_DELAY_S) < 1e-12))


def _refuse_any(is_wrong: Array, values: Array, what: str) -> None:
    if is_wrong.any():
        place = np.unravel_index(np.argmax(is_wrong), is_wrong.shape)
        value = np.broadcast_to(values, is_wrong.shape)[place]
        raise refusal(
            "bad_ray_value",
            what=what,
            value=value,
            output=place[0],
            input=place[1],
            path=place[2],
            snapshot=place[3],
        )


def checked(gains: Array, delays_s: Array) -> tuple[Array, Array, list[Notice]]:
    """Returns the gains and delays as `RaySnapshots` holds them, and any warnings."""
    gains = np.where(marks_absence(delays_s), 0, gains)
    _refuse_any(~np.isfinite(gains), gains, "gain")
    _refuse_any(np.isinf(delays_s) & (gains != 0), delays_s, "delay")
    used = delays_in_use(gains, delays_s)
    if not used.size:
        return gains, np.zeros_like(delays_s), []
    earliest, latest, warnings = float(used.min()), float(used.max()), []
    if max(latest, -earliest) > _LONGEST_DELAY_S:
        raise refusal("delays_not_seconds", earliest=earliest, latest=latest)
    if latest - earliest > _WIDEST_USUAL_SPREAD_S:
        warnings.append(Notice("delay_unit_assumed", earliest=earliest, latest=latest))
    # Absent paths stay within the range of the others, so that they never lengthen the response.
    delays_s = np.clip(np.where(np.isnan(delays_s), earliest, delays_s), earliest, latest)
    if earliest < 0:
        delays_s -= earliest
        warnings.append(Notice("negative_delays_shifted", earliest=-earliest))
    return gains, delays_s, warnings
