"""Intervals for error counts that come in bursts."""

import numpy as np

from ..base.arrays import Array


def burst_size(errors: Array) -> float:
    """How many errors come together, judging by how independent batches scatter."""
    return max(1.0, float(np.var(errors, ddof=1) / np.mean(errors)))


def rate_interval(errors: Array, bits: int, unseen_burst: float) -> list[float]:
    """95%, from the errors of equal, independent batches of `bits` in all.

    It is the Poisson interval for the number of bursts, widened because their size is itself
    an estimate. Where there are no errors, `unseen_burst` stands in for that size.
    """
    from scipy.special import gammaincinv, ndtri, stdtrit

    total = int(errors.sum())
    widening = (stdtrit(len(errors) - 1, 0.975) / ndtri(0.975)) ** 2
    size = widening * burst_size(errors) if total else unseen_burst
    lowest = gammaincinv(total / size, 0.025) if total else 0.0
    highest = gammaincinv(total / size + 1, 0.975)
    return [min(1.0, float(bursts * size / bits)) for bursts in (lowest, highest)]
