"""Intervals for error counts that come in bursts, which may be too rare to have been seen.

The counts of n independent batches are joined by one that was not seen: for the upper limit the
worst batch with one more burst, and for the lower the best with one less. The limit is a quantile
of the mean of these n + 1 values under uniformly random (Dirichlet) weights. For counts of 0 or 1
that is the exact binomial interval of Clopper and Pearson. For others it follows their scatter,
and leaves room for a burst that no batch happened to show.
"""

import numpy as np

from ..base.arrays import Array

_TAIL = 0.025
_FALSE_ALARMS = 1e-3  # of the test that bursts are no longer than was promised
_LEAST_SKEW = 1e-4  # below it the gamma law is the normal one


def _quantile_of_weighted_mean(values: Array, probability: float) -> float:
    """Takes the quantile from the shifted gamma law that has its first three moments."""
    from scipy.special import gammaincinv, ndtri

    count, mean = len(values), float(np.mean(values))
    variance = np.mean((values - mean) ** 2) / (count + 1)
    if variance == 0:
        return mean
    skew = 2 * np.mean((values - mean) ** 3) / ((count + 1) * (count + 2)) / variance**1.5
    if abs(skew) < _LEAST_SKEW:
        return float(mean + ndtri(probability) * np.sqrt(variance))
    shape = 4 / skew**2
    gamma = gammaincinv(shape, probability if skew > 0 else 1 - probability)
    return float(mean + np.sqrt(variance) * (gamma - shape) * skew / 2)


def rate_interval(errors: Array, trials: int, largest_burst: float) -> list[float]:
    """Returns the 95% interval from the errors of equal, independent batches of `trials` in all."""
    rates = errors / (trials / len(errors))
    burst = largest_burst / (trials / len(errors))
    best, worst = max(0, rates.min() - burst), min(1, rates.max() + burst)
    lowest = _quantile_of_weighted_mean(np.append(rates, best), _TAIL)
    highest = _quantile_of_weighted_mean(np.append(rates, worst), 1 - _TAIL)
    measured = int(errors.sum()) / trials
    return [min(measured, max(0.0, lowest)), max(measured, min(1.0, highest))]


def scatters_beyond(errors: Array, trials_each: int, burst: int) -> bool:
    """Tells whether the batches differ more than independent bursts of that length allow.

    This is Fisher's test of dispersion. Its chi-square law fails where errors are rare, so some
    batches must also differ by more than two bursts.
    """
    from scipy.special import chdtrc

    rate = float(np.mean(errors)) / trials_each
    if np.ptp(errors) <= 2 * burst:
        return False
    largest_variance = burst * trials_each * rate * (1 - rate)
    dispersion = len(errors) * np.var(errors) / largest_variance
    return bool(chdtrc(len(errors) - 1, dispersion) < _FALSE_ALARMS)
