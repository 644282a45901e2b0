"""Parts the fading of a path from the slow change of its mean level, as on a walk.

The local mean is the mean power over 16 cycles of the fading, joined by straight lines in dB. That
takes out under 3% of the fading's own variance. The fading's rate is the RMS frequency of the power
over that mean, so the two are found in turn, from a mean over a third of the run.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from .spectrum import above_noise, doppler_spectra, mean_and_spread

_CYCLES_PER_MEAN = 16  # This takes out under 3% of the fading's variance.
_FIRST_PARTS = 3  # The first mean is over a third of the run.
_PASSES = 4  # The rate and the mean settle in so many.
_FEWEST_ROWS = 32  # A mean over fewer rows is too noisy.
_FEWEST_CYCLES_PER_MEAN = 2  # A shorter mean follows the fades themselves.
_CHANGE_OVER_CHANCE = 3  # The level changes if the means vary this much more than by fading.
_INDEPENDENT_PER_CYCLE = 1.5  # Jakes fading stays correlated for long.
_CLEAR_OF_NOISE = 10  # Raising rows in which a path is absent would only raise their noise.
_SURELY_CLEAR = 0.25  # A row within 6 dB of the mean is kept.


class Fading(NamedTuple):
    local_mean: Array  # for each row, against the overall mean; all 1 if the level holds
    rate: float | None  # of the power, in cycles per row; None if the runs are too short to tell
    window: float | None = None  # in rows, if the level changes

    @property
    def cycles(self) -> float | None:
        return None if self.rate is None else self.rate * len(self.local_mean)

    def clear_rows(self, gain: Array, noise: float) -> Array:
        """Returns where the path stands out of the noise."""
        noise_share = noise / (squared(gain).mean(dtype=float) + 1e-300)
        return np.asarray(self.local_mean > min(_CLEAR_OF_NOISE * noise_share, _SURELY_CLEAR))

    def steadied(self, gain: Array, noise: float) -> tuple[Array, float]:
        """Returns the gain over its local mean in the clear rows, and its noise power there."""
        clear = self.clear_rows(gain, noise)
        local_mean = self.local_mean[clear]
        return gain[clear] / np.sqrt(local_mean), noise * float(np.mean(1 / local_mean))


def _rate(power: Array, runs: Array) -> float | None:
    spectra = doppler_spectra(power[:, None] / power.mean() - 1, runs, 1.0)
    if spectra is None or not spectra.power.any():
        return None
    clean = above_noise(spectra.power[:, 0], spectra.averages)
    return mean_and_spread(spectra.frequencies_hz, clean)[1]


def _joined_means(power: Array, size: float) -> tuple[Array, Array]:
    """Returns the local mean of each row, and the means of groups of about `size` rows."""
    edges = np.linspace(0, len(power), max(1, round(len(power) / size)) + 1).astype(int)
    means = np.add.reduceat(power, edges[:-1]) / np.diff(edges)
    if len(means) == 1:
        return np.full(len(power), means[0]), means
    middles, levels = (edges[:-1] + edges[1:] - 1) / 2, np.log(means)
    # The lines go on to both ends.
    middles = np.concatenate(
        [[2 * middles[0] - middles[1]], middles, [2 * middles[-1] - middles[-2]]]
    )
    levels = np.concatenate([[2 * levels[0] - levels[1]], levels, [2 * levels[-1] - levels[-2]]])
    return np.exp(np.interp(np.arange(len(power)), middles, levels)), means


def _local_mean(power: Array, segments: Array, size: float) -> tuple[Array, Array]:
    edges = np.flatnonzero(np.diff(segments, prepend=-1, append=-1))
    if size > 2 * np.median(np.diff(edges)):  # one segment holds too few fades for a mean
        edges = edges[[0, -1]]
    parts = [_joined_means(power[first:end], size) for first, end in itertools.pairwise(edges)]
    return np.concatenate([each for each, _ in parts]), np.concatenate([each for _, each in parts])


def fading_of(power: Array, runs: Array, segments: Array) -> Fading:
    """The runs and segments are those of a TapHistory."""
    power = np.maximum(power, 1e-9 * float(power.mean()) + 1e-300, dtype=float)
    flat, size = np.ones(len(power)), len(power) / _FIRST_PARTS
    rate = _rate(power, runs)
    if rate is None or size < _FEWEST_ROWS:
        return Fading(flat, rate)
    for _ in range(_PASSES):
        local, means = _local_mean(power, segments, size)
        own_rate = _rate(power / local, runs) or 0.0
        # A mean over fewer cycles than this follows the fades themselves.
        if own_rate * size < _FEWEST_CYCLES_PER_MEAN:
            return Fading(flat, rate)
        size = max(_FEWEST_ROWS, min(size, _CYCLES_PER_MEAN / own_rate))
    local, means = _local_mean(power, segments, size)
    by_chance = np.var(power / local) / (_INDEPENDENT_PER_CYCLE * own_rate * size)
    if np.var(np.log(means), ddof=1) < _CHANGE_OVER_CHANCE * by_chance:
        return Fading(flat, rate)
    return Fading(local / power.mean(), own_rate, size)
