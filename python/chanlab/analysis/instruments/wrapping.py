"""Responses whose first path lies at the end of the record, as an inverse FFT may leave it."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array

_LEAST_EMPTY = 1 / 4  # Paths that wrap leave this share of the record empty.
_SHORT_SEAM = 1 / 8  # The seam between its ends is then this short.
_LONG_SEAM = 1 / 4  # It may be longer if the strongest path is at the end.


class Wrap(NamedTuple):
    taps: int  # to move from the end to the front, so that the longest empty stretch is at the ends
    is_plain: bool


def wrap_of(power: Array, threshold: float) -> Wrap | None:
    """Returns None if the paths lie closest together as they stand."""
    strong, count = np.flatnonzero(power >= threshold), len(power)
    if len(strong) < 2:
        return None
    steps, seam = np.diff(strong), count - strong[-1] + strong[0]
    empty, tail = steps.max(), strong[steps.argmax() + 1]
    if empty <= seam or empty < _SHORT_SEAM * count:
        return None
    tail_is_strongest = power.argmax() >= tail
    # A list of taps that someone wrote ends on its last path, and has no noise between them.
    is_written = seam == 1 and np.mean(power == 0) > _LEAST_EMPTY and not tail_is_strongest
    is_close = seam <= (_LONG_SEAM if tail_is_strongest else _SHORT_SEAM) * count
    is_plain = is_close and empty >= max(_LEAST_EMPTY * count, 2 * seam) and not is_written
    return Wrap(int(count - tail + empty // 4), bool(is_plain))
