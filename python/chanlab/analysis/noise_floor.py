"""The noise floor of an averaged profile, and the level that noise does not reach."""

import numpy as np

from ..base.arrays import Array

_FALSE_PATH_ODDS = 1e-4  # in a whole profile
_LEAST_MARGIN = 4.0


def _quantile(averages: float, odds_above: float) -> float:
    """Of the mean of so many unit exponentials."""
    from scipy.special import gammainccinv

    return float(gammainccinv(averages, odds_above) / averages)


def noise_margin(averages: float, independent_taps: float) -> float:
    """How many times the floor a tap must reach to be a path."""
    return max(_LEAST_MARGIN, _quantile(averages, _FALSE_PATH_ODDS / max(independent_taps, 1)))


def noise_floor(power: Array, averages: float) -> float:
    """The mean power of the taps that hold no path."""
    floor = float(np.quantile(power, 0.25)) / _quantile(averages, 0.75)
    margin = noise_margin(averages, 1)
    for _ in range(3):
        floor = float(power[power <= max(margin * floor, power.min())].mean())
    # Float32 samples cannot show more than this.
    return max(floor, 1e-16 * float(power.max()))


def highest_ripple(power: Array, independent_taps: float) -> float:
    """What the floor's own roughness may reach: sidelobes and interference do not average out."""
    if independent_taps < 50:
        return 0.0
    stretches = sorted(np.array_split(power, 16), key=np.mean)
    middle, high = np.quantile(np.concatenate(stretches[:10]), [0.5, 0.9])
    # Short codes leave Doppler sidelobes with a longer tail than their few quiet taps show.
    slope = (high - middle) / np.log(5) * (1.8 if independent_taps < 200 else 1)
    ripple = float(middle + slope * np.log(independent_taps / _FALSE_PATH_ODDS))
    # A short code has few empty taps, so that paths may pass for roughness.
    return ripple if independent_taps >= 100 else min(ripple, 50 * float(np.quantile(power, 0.25)))
