"""For how long a channel's statistics hold, judged on its local scattering function.

The run is cut into frames of many fades, and each gives the power against delay and Doppler shift.
Two such functions a and b have the similarity 2 a.b / (a.a + b.b). What is left of the fading
would add to a.a and b.b alone, so each is taken between the two halves of its frame. A direct ray
fills one Doppler bin and so outweighs any scatter, which is why the delay profiles must agree too.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from .tap_series import TapSeries

_LEAST_SIMILARITY = 0.8  # A stationary channel stays well above this.
_COHERENCE_TIMES_PER_FRAME = 80  # A frame this long has averaged its fading out.
_SEGMENTS_PER_FRAME = 8  # The Doppler spectrum of Jakes fading then spans five bins.
_FEWEST_FRAMES = 3  # It takes this many to see a trend.
_LAG_TOLERANCE = 0.2  # Lags within this share count as one, so that a few pairs do not decide.
_MOST_FRAMES = 128  # This bounds the work.


class Stationary(NamedTuple):
    steps: float
    has_doppler: bool  # Otherwise only the delay profiles were compared.


def _local_function(rows: Array, runs: Array, size: int) -> Array | None:
    """Returns the mean spectra of the rows' segments, which overlap by half."""
    starts = np.arange(0, len(rows) - size + 1, max(1, size // 2))
    starts = starts[runs[starts] == runs[starts + size - 1]]
    if not len(starts):
        return None
    window = np.sin(np.pi * (np.arange(size) + 0.5) / size)[:, None] ** 2
    segments = rows[starts[:, None] + np.arange(size)] * window
    return np.asarray(squared(np.fft.fft(segments, axis=1)).mean(axis=0))


def _pooled(lags: Array, values: Array) -> Array:
    """Returns, for each whole lag, the sum of the values at about that lag."""
    sums = np.append(0, np.cumsum(np.bincount(lags, values)))
    centres = np.arange(len(sums) - 1)
    reach = (_LAG_TOLERANCE * centres).astype(int)
    return np.asarray(sums[np.minimum(centres + reach + 1, len(centres))] - sums[centres - reach])


def _are_unlike(early: Array, late: Array, lags: Array) -> Array:
    """Marks the lags at which the frames differ. Each has a row in `early` and one in `late`."""
    own, means = np.einsum("fc,fc->f", early, late), (early + late) / 2
    first, second = np.triu_indices(len(own), 1)
    shared = _pooled(lags, 2 * (means @ means.T)[first, second])
    is_told = _pooled(lags, np.ones(len(lags))) >= len(own) // _FEWEST_FRAMES
    return np.asarray(
        is_told & (shared < _LEAST_SIMILARITY * _pooled(lags, own[first] + own[second]))
    )


def stationary_steps(
    series: TapSeries, coherence_rows: float, has_phases: bool
) -> Stationary | None:
    """Returns the lag at which the frames stop being alike, or infinity if they never do.

    None if the run holds too few of them.
    """
    count = len(series.rows)
    by_fading = max(2, int(_COHERENCE_TIMES_PER_FRAME * coherence_rows))
    frames = min(count // by_fading, _MOST_FRAMES)
    if frames < _FEWEST_FRAMES:
        return None
    size = max(1, by_fading // _SEGMENTS_PER_FRAME)
    if not has_phases or size > series.longest_run:
        size = 1
    edges = np.linspace(0, count, 2 * frames + 1).astype(int)
    halves = [
        _local_function(series.rows[first:end], series.runs[first:end], size)
        for first, end in itertools.pairwise(edges)
    ]
    whole = [
        n for n in range(frames) if all(each is not None for each in halves[2 * n : 2 * n + 2])
    ]
    if len(whole) < _FEWEST_FRAMES:
        return stationary_steps(series, coherence_rows, has_phases=False)
    early, late = (np.array([halves[2 * n + half] for n in whole]) for half in (0, 1))
    # A long run is kept in parts, so the lags between frames come from their times.
    times = series.steps[edges[1::2][whole]] * frames / count
    first, second = np.triu_indices(len(whole), 1)
    lags = np.rint(times[second] - times[first]).astype(int)
    unlike = np.flatnonzero(
        _are_unlike(early.reshape(len(whole), -1), late.reshape(len(whole), -1), lags)
        | _are_unlike(early.sum(axis=1), late.sum(axis=1), lags)
    )
    return Stationary(float(unlike[0] * count / frames) if len(unlike) else np.inf, size > 1)
