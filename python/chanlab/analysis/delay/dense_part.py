"""Delays at which the paths are too many to tell apart.

Their moments are those of the tapered profile P, less the window's own, since variances add under
convolution:

    mean = sum(P t) / sum(P),    variance = sum(P (t - mean)^2) / sum(P) - the window's.

They are listed as the few paths whose pulses add up to P most nearly. Those stand for the profile,
and are no single rays.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from .cleaned_responses import CleanedResponses
from .model_order import MOST_PATHS
from .resolution import CLOSEST_IN_STEP, merged
from .tapered_profile import TaperedProfile

_SKIRT_CHIPS = 1.5  # The profile counts this far beyond its threshold, to hold whole pulses.
_LEAST_SHARE = 0.02  # A listed path makes this much of the profile at its own delay.
_MOST_POINTS = 256  # A longer profile is far wider than the window, and is listed as it is.


class Arrivals(NamedTuple):
    """Paths, and the power that they stand for. Lags are in taps."""

    lags: Array
    powers: Array
    mean_lag: float
    variance: float
    covered_lags: Array

    @classmethod
    def of_path(cls, lag: float, power: float) -> "Arrivals":
        return cls(np.full(1, lag), np.full(1, power), float(lag), 0.0, np.full(1, lag))


def _deconvolved(tapered: TaperedProfile, points: Array, power: Array) -> Array:
    """Returns the power that arrives at each point, by least squares with no negative values."""
    from scipy.optimize import nnls

    apart = points[:, None] - points
    pulses = tapered.pulse[apart % len(tapered.pulse)]
    # Errors count against the level nearby, so that a weak tail is fitted too.
    is_near = np.abs(apart) <= tapered.chip * tapered.points_per_tap
    level = (is_near * power).max(axis=1) + tapered.threshold(0)
    arriving = nnls(pulses / level[:, None], power / level, maxiter=_MOST_POINTS**2)[0]
    # A path that is lost in its neighbours' pulses only mends their shape.
    arriving *= arriving >= _LEAST_SHARE * (pulses @ arriving)
    # Each then takes its share of what was measured, so that no power is lost.
    return np.asarray(arriving * ((power / (pulses @ arriving + 1e-300)) @ pulses))


def _with_moments(lags: Array, shares: Array, mean: float, variance: float) -> Array:
    """Moves the lags as little as will give those moments. The strongest paths move most."""
    offsets: Array = lags - shares @ lags
    moves = shares * offsets - shares**2 @ offsets
    square, cross = shares @ moves**2, shares @ (moves * offsets)
    if square == 0:
        return np.asarray(mean + offsets)
    root = np.sqrt(max(cross**2 + square * (variance - shares @ offsets**2), 0))
    return np.asarray(mean + offsets + moves * (root - cross) / square)


def _piece(tapered: TaperedProfile, points: Array, power: Array) -> Arrivals:
    """`points` follow each other, and `power` is the profile's there, less the floor."""
    lags, positive = points / tapered.points_per_tap, np.maximum(power, 1e-100)
    weights = power if power.sum() > 0 else positive  # Noise alone may add up to nothing.
    mean = float(np.average(lags, weights=weights))
    variance = float(np.average((lags - mean) ** 2, weights=weights)) - tapered.window_spread**2
    variance = max(variance, 0.0)

    if len(points) > _MOST_POINTS:
        starts = np.linspace(0, len(points), _MOST_POINTS, endpoint=False).astype(int)
        powers = np.add.reduceat(positive, starts)
        centres = np.add.reduceat(positive * lags, starts) / powers
    else:
        arriving = _deconvolved(tapered, points, positive)
        centres, powers = lags[arriving > 0], arriving[arriving > 0]
    closest = CLOSEST_IN_STEP * tapered.chip
    centres, powers = merged(centres, powers, closest, MOST_PATHS)
    moves = _with_moments(centres, powers / powers.sum(), mean, variance) - centres
    centres = centres + moves * min(1, closest / (np.abs(moves).max() + 1e-300))
    order = np.argsort(centres)
    centres, powers = merged(centres[order], powers[order], closest / 2, MOST_PATHS)
    total = weights.sum() / tapered.pulse.sum()
    return Arrivals(centres, powers * (total / powers.sum()), mean, variance, lags)


def dense_arrivals(
    cleaned: CleanedResponses, tapered: TaperedProfile, lags: Array
) -> list[Arrivals]:
    """Describes each unbroken piece of the profile around these lags."""
    if not len(lags):
        return []
    per_tap, size = tapered.points_per_tap, len(tapered.power)
    reach = int(np.ceil(_SKIRT_CHIPS * tapered.chip * per_tap))
    points = np.unique(np.rint(lags * per_tap).astype(int)[:, None] + np.arange(-reach, reach + 1))
    points = points[(points < points[0] + size) & (tapered.power[points % size] > 0)]
    scale = cleaned.scale_to_all(points / per_tap, int(np.ceil(tapered.chip)))
    power = tapered.power[points % size] * scale - tapered.floor
    cuts = np.flatnonzero(np.diff(points) > 1) + 1
    pieces = zip(np.split(points, cuts), np.split(power, cuts), strict=True)
    return [_piece(tapered, *each) for each in pieces]
