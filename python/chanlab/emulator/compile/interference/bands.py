"""A narrow interferer is made at a low rate, which the engine doubles again and again."""

import functools
import math

import numpy as np

from .... import _native
from ....base.arrays import Array

_DOUBLED_EDGE = 0.32  # of the lower rate; the engine's limit of 0.335 leaves room for a skirt
_TAPS = 513  # The engine takes no more. Each skirt is then at most 3% of the band wide.
_KAISER_BETA = 7.9  # This gives a stop band 80 dB down.


def doublings_for(edge: float) -> int:
    """`edge` is the signal's highest frequency, in cycles per sample."""
    return max(0, math.floor(math.log2(_DOUBLED_EDGE / edge)))


@functools.lru_cache
def flat_filter(width: float) -> _native.SharedSamples:
    """Returns a low-pass filter of energy 1, whose noise bandwidth is `width` cycles per sample."""
    lags, window = np.arange(_TAPS) - _TAPS // 2, np.kaiser(_TAPS, _KAISER_BETA)

    def taps_for(cutoffs_apart: float) -> Array:
        return np.asarray(cutoffs_apart * np.sinc(cutoffs_apart * lags) * window)

    # The skirts lose a little power, which is the same for any width, so one step puts it back.
    taps = taps_for(min(1.0, 2 * width - np.sum(taps_for(width) ** 2)))
    return _native.SharedSamples(taps / np.linalg.norm(taps))
