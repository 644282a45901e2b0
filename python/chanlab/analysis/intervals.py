"""95% intervals from a run's own scatter, by the jackknife over blocks of time.

The run is cut into n blocks, and a figure is worked out n times, each time without one block. If
these replicates have the variance v, the figure has the standard error sqrt((n - 1) v), and the
interval reaches Student's t times that to each side. Each figure is taken in a scale in which its
errors are about normal.

The blocks of a short run may agree by luck, and no run shows the fading that is slower than
itself. So a variance from c cycles of fading counts as known to no better than 1 / sqrt(c).
"""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array

_CONFIDENCE = 0.95
_NORMAL_QUANTILE = 1.96  # A normal error stays within so many deviations that often.
_MOST_BLOCKS = 6  # Fading with sharp Doppler edges stays correlated for long, so blocks are few.
_CYCLES_PER_BLOCK = 1.5  # Shorter blocks share their fades with their neighbours.
_HIGHEST_CORRELATION = 0.9999  # Fisher's scale has no end, and noise decides beyond this.

Interval = tuple[float, float]


@dataclass(frozen=True)
class Blocks:
    """Cuts any even sample of a run into the same blocks."""

    count: int
    cycles: float | None  # of the fading in the run, if it fades

    @classmethod
    def of(cls, rows: int, cycles: float | None) -> "Blocks":
        by_fading = (
            _MOST_BLOCKS if cycles is None else max(2, math.ceil(cycles / _CYCLES_PER_BLOCK))
        )
        return cls(min(rows, by_fading, _MOST_BLOCKS), cycles)

    @property
    def least_margin(self) -> float:
        """The half-width that the interval of a variance has at least, in nepers."""
        return _NORMAL_QUANTILE / math.sqrt(max(self.cycles, 1)) if self.cycles else 0.0

    def split(self, rows: Array) -> list[Array]:
        return np.array_split(rows, min(self.count, len(rows)))

    def means(self, rows: Array) -> Array:
        """Returns the mean of all rows, and after it the mean without each block."""
        parts = self.split(rows)
        precise = complex if np.iscomplexobj(rows) else float
        sums = np.array([part.sum(axis=0, dtype=precise) for part in parts])
        counts = np.array([len(part) for part in parts])
        return np.asarray((leave_out(sums).T / np.maximum(leave_out(counts), 1)).T)


def leave_out(sums: Array) -> Array:
    """Returns the sum over all blocks, and after it the sum without each."""
    total = sums.sum(axis=0, keepdims=True)
    return np.concatenate([total, total - sums]) if len(sums) > 1 else np.asarray(total)


def margin(estimates: Array) -> Array:
    """Returns half the interval's width, from an estimate of the whole run and its replicates."""
    from scipy.special import stdtrit

    freedom = len(estimates) - 2
    error = np.sqrt(freedom * estimates[1:].var(axis=0))
    return np.asarray(stdtrit(freedom, (1 + _CONFIDENCE) / 2) * error)


def around(value: float, estimates: Array) -> Interval | None:
    """Lays the scatter of `estimates` around a value. One block alone shows none."""
    if len(estimates) < 2 or not np.isfinite(estimates).all():
        return None
    half_width = float(margin(estimates))
    return value - half_width, value + half_width


def around_spread(spread: float, variances: Array) -> Interval | None:
    """Gives an RMS spread its interval. The variances may all be off by the same amount.

    The cube root of a variance is about normal, as Wilson and Hilferty found.
    """
    roots = np.cbrt(spread**2 + variances - variances[0])
    if not (ends := around(roots[0], roots)):
        return None
    return min(spread, float(max(ends[0], 0) ** 1.5)), max(spread, float(ends[1] ** 1.5))


def around_correlation(value: float, estimates: Array) -> Interval | None:
    """Gives the size of a correlation its interval, in Fisher's scale."""
    if not (ends := around(float(_fisher_z(np.array(value))), _fisher_z(estimates))):
        return None
    return min(value, max(0.0, float(np.tanh(ends[0])))), max(value, float(np.tanh(ends[1])))


def _fisher_z(correlations: Array) -> Array:
    return np.asarray(np.arctanh(np.minimum(correlations, _HIGHEST_CORRELATION)))
