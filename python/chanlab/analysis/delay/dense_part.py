"""Delays at which the paths are too many to tell apart.

Their moments are those of the tapered profile P, less the window's own, since variances add under
convolution:

    mean = sum(P t) / sum(P),    variance = sum(P (t - mean)^2) / sum(P) - the window's.

They are listed as the few paths whose pulses add up to P most nearly. Those stand for the profile,
and are no single rays. Where uncorrelated scatterers were fitted, they give both the moments and
the list, since they are free of the paths' cross terms.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.delay_moments import delay_moments
from .cleaned_responses import CleanedResponses
from .model_order import MOST_PATHS
from .resolution import CLOSEST_IN_STEP, merged
from .tapered_profile import TaperedProfile

_SKIRT_CHIPS = 1.5  # The profile counts this far beyond its threshold, to hold whole pulses.
_LEAST_SHARE = 0.02  # A listed path makes this much of the profile at its own delay.
MOST_POINTS = 256  # A longer profile is far wider than the window, and is listed as it is.


class Arrivals(NamedTuple):
    """Paths, and the power that they stand for. Lags are in taps."""

    lags: Array
    powers: Array
    mean_lag: float
    variance: float
    covered_lags: Array
    estimator: str  # This names what the moments were taken of.

    @classmethod
    def of_path(cls, lag: float, power: float) -> "Arrivals":
        return cls(np.full(1, lag), np.full(1, power), float(lag), 0.0, np.full(1, lag), "paths")


class Scatterers(NamedTuple):
    """The powers that arrive at a fine grid of lags, and fade independently."""

    lags: Array
    powers: Array


def _deconvolved(tapered: TaperedProfile, points: Array, power: Array) -> Array:
    """Returns the power that arrives at each point, by least squares with no negative values."""
    from scipy.optimize import nnls

    apart = points[:, None] - points
    pulses = tapered.pulse[apart % len(tapered.pulse)]
    # Errors count against the level nearby, so that a weak tail is fitted too.
    is_near = np.abs(apart) <= tapered.chip * tapered.points_per_tap
    level = (is_near * power).max(axis=1) + tapered.threshold(0)
    arriving = nnls(pulses / level[:, None], power / level, maxiter=MOST_POINTS**2)[0]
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


def _listed(
    tapered: TaperedProfile, centres: Array, powers: Array, mean: float, variance: float
) -> tuple[Array, Array]:
    """Returns a few paths that stand for these arrivals, and have those moments if they can."""
    closest = CLOSEST_IN_STEP * tapered.chip
    centres, powers = merged(centres, powers, closest, MOST_PATHS)
    moves = _with_moments(centres, powers / powers.sum(), mean, variance) - centres
    centres = centres + moves * min(1, closest / (np.abs(moves).max() + 1e-300))
    order = np.argsort(centres)
    return merged(centres[order], powers[order], closest / 2, MOST_PATHS)


def _of_profile(tapered: TaperedProfile, points: Array, power: Array) -> Arrivals:
    """`points` follow each other, and `power` is the profile's there, less the floor."""
    lags, positive = points / tapered.points_per_tap, np.maximum(power, 1e-100)
    weights = power if power.sum() > 0 else positive  # Noise alone may add up to nothing.
    mean = float(np.average(lags, weights=weights))
    variance = float(np.average((lags - mean) ** 2, weights=weights)) - tapered.window_spread**2
    variance = max(variance, 0.0)

    if len(points) > MOST_POINTS:
        starts = np.linspace(0, len(points), MOST_POINTS, endpoint=False).astype(int)
        powers = np.add.reduceat(positive, starts)
        centres = np.add.reduceat(positive * lags, starts) / powers
    else:
        arriving = _deconvolved(tapered, points, positive)
        centres, powers = lags[arriving > 0], arriving[arriving > 0]
    centres, powers = _listed(tapered, centres, powers, mean, variance)
    total = weights.sum() / tapered.pulse.sum()
    return Arrivals(centres, powers * (total / powers.sum()), mean, variance, lags, "profile")


def _of_scatterers(tapered: TaperedProfile, piece: Arrivals, scatterers: Scatterers) -> Arrivals:
    """Describes a piece of the profile by the scatterers within it. It keeps its power."""
    lags, covered = scatterers.lags, piece.covered_lags
    own = np.flatnonzero((scatterers.powers > 0) & (lags >= covered[0]) & (lags <= covered[-1]))
    if not len(own):
        return piece
    own = own[np.argsort(lags[own])]
    lags, powers = lags[own], scatterers.powers[own]
    mean, spread = delay_moments(lags, powers)
    apart = np.rint((lags[:, None] - lags) * tapered.points_per_tap).astype(int)
    shows = powers >= _LEAST_SHARE * (tapered.pulse[apart] @ powers)
    shows[powers.argmax()] = True
    lags, powers = _listed(tapered, lags[shows], powers[shows], mean, spread**2)
    powers *= piece.powers.sum() / powers.sum()
    return Arrivals(lags, powers, mean, spread**2, covered, "scatterers")


def dense_arrivals(
    cleaned: CleanedResponses, tapered: TaperedProfile, lags: Array, scatterers: Scatterers | None
) -> list[Arrivals]:
    """Describes each unbroken piece of the profile around these lags."""
    per_tap, size = tapered.points_per_tap, len(tapered.power)
    reach = int(np.ceil(_SKIRT_CHIPS * tapered.chip * per_tap))
    points = np.unique(np.rint(lags * per_tap).astype(int)[:, None] + np.arange(-reach, reach + 1))
    points = points[(points < points[0] + size) & (tapered.power[points % size] > 0)]
    scale = cleaned.scale_to_all(points / per_tap, int(np.ceil(tapered.chip)))
    power = tapered.power[points % size] * scale - tapered.floor
    cuts = np.flatnonzero(np.diff(points) > 1) + 1
    parts = zip(np.split(points, cuts), np.split(power, cuts), strict=True)
    pieces = [_of_profile(tapered, *each) for each in parts]
    if scatterers is None:
        return pieces
    return [_of_scatterers(tapered, each, scatterers) for each in pieces]
