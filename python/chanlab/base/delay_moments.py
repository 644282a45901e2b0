"""The moments of a delay profile."""

import numpy as np

from .arrays import Array


def delay_moments(delays: Array, powers: Array) -> tuple[float, float]:
    """Returns the mean delay and the RMS spread."""
    mean = float(np.average(delays, weights=powers))
    return mean, float(np.sqrt(np.average((delays - mean) ** 2, weights=powers)))
