"""How fast a series of responses changes, in cycles for each snapshot.

The nth difference of a tone of frequency f is (2 sin(pi f))^n times its size. So the size of a
difference tells the frequency that would give an interpolator of that order the same error.
"""

import functools

import numpy as np

from ..base.arrays import Array, squared
from .taps import Taps

# Across the band, in cycles per sample. They lie unevenly, so that no two taps cancel at all.
_FREQUENCIES = 0.8 * (np.arange(1, 13) * (np.sqrt(5) - 1) / 2 % 1) - 0.4
_INTERPOLATOR_ORDER = 6
_SEGMENT_SNAPSHOTS = 32  # A median over so many ignores a ray that comes or goes.
_MOST_SEGMENTS = 20  # This bounds the work on a long file.
_LEVEL_SNAPSHOTS = 33  # The level is a mean over so many.
_LOWEST_LEVEL = 1e-6  # A time 60 dB under the mean does not count.


def _changes(taps: Taps, order: int, loops: bool) -> Array:
    """Returns the power of each difference, against the level of its own time."""
    from scipy.ndimage import uniform_filter1d

    turns = np.exp(-2j * np.pi * np.outer(_FREQUENCIES, taps.delays)).astype(np.complex64)
    count = taps.gains.shape[-1] + (order if loops else 0)
    levels, changes = np.zeros(count), np.zeros(count - order)
    for link in taps.gains.transpose(1, 0, 2):
        for row in turns @ link:
            responses = np.concatenate([row, row[: order if loops else 0]], dtype=complex)
            levels += squared(responses)
            changes += squared(np.diff(responses, order))
    floor = _LOWEST_LEVEL * np.mean(levels) + 1e-300
    levels = np.maximum(uniform_filter1d(levels, _LEVEL_SNAPSHOTS), floor)
    return np.asarray(changes / levels[order // 2 :][: np.size(changes)])


@functools.lru_cache(maxsize=2)
def bend_frequency(taps: Taps, loops: bool) -> float:
    """Returns the frequency for straight lines, which must also follow rays that come and go."""
    if taps.gains.shape[-1] < (2 if loops else 3):
        return 0.0
    return float(np.mean(_changes(taps, 2, loops)) ** 0.25 / (2 * np.pi))


@functools.lru_cache(maxsize=2)
def doppler_frequency(taps: Taps) -> float:
    """Returns the frequency for the engine's interpolator, in the quickest segment of the file.

    A ray that comes or goes now and then does not count.
    """
    order = min(_INTERPOLATOR_ORDER, taps.gains.shape[-1] - 1)
    if order < 1:
        return 0.0
    changes = _changes(taps, order, False)
    segments = np.array_split(
        changes, np.clip(len(changes) // _SEGMENT_SNAPSHOTS, 1, _MOST_SEGMENTS)
    )
    size = np.max([np.median(each) for each in segments]) ** (1 / (2 * order))
    return float(np.arcsin(np.minimum(1, size / 2)) / np.pi)
