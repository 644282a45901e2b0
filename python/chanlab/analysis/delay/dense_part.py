"""A stretch of delays whose paths are too many to tell apart.

Its moments are those of the tapered profile P, less the window's own, since variances add under
convolution:

    mean = sum(P t) / sum(P),    variance = sum(P (t - mean)^2) / sum(P) - the window's.

It is listed as the few paths whose pulses add up to P most nearly. They stand for the profile, and
are no single rays.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.delay_moments import delay_moments
from .tapered_profile import TaperedProfile

_MOST_POINTS = 256  # A longer profile is far wider than the window, and is listed as it is.


class Arrivals(NamedTuple):
    """Paths, and the moments of the power that they stand for. Lags are in taps."""

    lags: Array
    powers: Array
    power: float
    mean_lag: float
    variance: float


def _deconvolved(tapered: TaperedProfile, points: Array, power: Array) -> Array:
    """Returns the power that arrives at each point, by least squares with no negative values."""
    from scipy.optimize import nnls

    pulses = tapered.pulse[(points[:, None] - points) % len(tapered.pulse)]
    # Errors count against the level nearby, so that a weak tail is fitted too.
    is_near = np.abs(points[:, None] - points) <= tapered.chip * tapered.points_per_tap
    level = (is_near * power).max(axis=1) + tapered.threshold(0)
    arriving = nnls(pulses / level[:, None], power / level, maxiter=_MOST_POINTS**2)[0]
    # Each then takes its share of what was measured, so that no power is lost.
    return np.asarray(arriving * ((power / (pulses @ arriving + 1e-300)) @ pulses))


def dense_arrivals(tapered: TaperedProfile, points: Array, power: Array) -> Arrivals:
    """`points` are rising numbers of the profile's points, and `power` is theirs less the floor."""
    lags, positive = points / tapered.points_per_tap, np.maximum(power, 1e-100)
    weights = power if power.sum() > 0 else positive  # Noise alone may add up to nothing.
    mean = float(np.average(lags, weights=weights))
    variance = float(np.average((lags - mean) ** 2, weights=weights)) - tapered.window_spread**2

    if len(points) > _MOST_POINTS:
        arriving, groups = positive, (lags - lags[0]) // tapered.chip
    else:
        arriving = _deconvolved(tapered, points, positive)
        # A path between two points is shared by both, so neighbours are joined in pairs.
        places = np.arange(len(points))
        last_empty = np.maximum.accumulate(np.where(arriving == 0, places, -1))
        groups = places - (places - last_empty - 1) % 2
    numbers = np.unique(groups[arriving > 0], return_inverse=True)[1]
    powers = np.bincount(numbers, arriving[arriving > 0])
    centres = np.bincount(numbers, (arriving * lags)[arriving > 0]) / powers
    # The list is stretched a little, so that it has the very moments that are given.
    listed_mean, listed_spread = delay_moments(centres, powers)
    centres = mean + (centres - listed_mean) * np.sqrt(max(variance, 0)) / (listed_spread + 1e-300)
    if variance <= 0:
        centres, powers = centres[:1], powers.sum(keepdims=True)
    energy = float(tapered.pulse.sum())
    return Arrivals(centres, powers / energy, float(weights.sum()) / energy, mean, max(variance, 0))
