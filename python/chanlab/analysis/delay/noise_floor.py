"""The noise floor of an averaged profile, and the level that noise does not reach.

The power of a tap that holds only noise is exponentially distributed. Its mean over n snapshots
is the floor times a gamma variable of shape n and mean 1, whose quantiles give every level here.
"""

import numpy as np

from ...base.arrays import Array

_FALSE_PATH_ODDS = 1e-4  # in a whole profile
# A floor is never quite flat. However long the average, a path must be 6 dB over it, or 1 dB where
# its roughness is measured as well.
LEAST_MARGIN, _LEAST_MARGIN_IF_FLAT = 4.0, 1.25
# Float32 samples cannot show a floor lower than this, against the peak.
ROUNDING_FLOOR = 1e-16
# The first guess takes the lowest quarter of the taps as empty, and a few passes settle it.
_SURELY_EMPTY, _PASSES = 0.25, 3

# The floor's roughness is read from the quietest 10 of 16 stretches, given 50 independent taps.
_STRETCHES, _QUIET_STRETCHES, _FEWEST_TAPS_FOR_RIPPLE = 16, 10, 50
# Short codes leave Doppler sidelobes with a longer tail than their few quiet taps show.
_SHORT_CODE_TAPS, _SHORT_CODE_TAIL = 200, 1.8
# Shorter ones have so few empty taps that paths pass for roughness, so it is capped at 17 dB.
_VERY_SHORT_CODE_TAPS, _HIGHEST_SHORT_RIPPLE = 100, 50


def _quantile(averages: float, odds_above: float) -> float:
    """Returns the level that the mean of so many unit exponentials passes with these odds."""
    from scipy.special import gammainccinv

    return float(gammainccinv(averages, odds_above)) / averages


def noise_margin(averages: float, independent_taps: float, flat_floor: bool = False) -> float:
    """How many times the floor a tap must reach to be a path."""
    least = (
        _LEAST_MARGIN_IF_FLAT
        if flat_floor and independent_taps >= _SHORT_CODE_TAPS
        else LEAST_MARGIN
    )
    return max(least, _quantile(averages, _FALSE_PATH_ODDS / max(independent_taps, 1)))


def noise_floor(power: Array, averages: float) -> float:
    """The mean power of the taps that hold no path."""
    floor = float(np.quantile(power, _SURELY_EMPTY)) / _quantile(averages, 1 - _SURELY_EMPTY)
    margin = noise_margin(averages, 1)
    for _ in range(_PASSES):
        floor = float(power[power <= max(margin * floor, power.min())].mean())
    return max(floor, ROUNDING_FLOOR * float(power.max()))


def highest_ripple(power: Array, independent_taps: float) -> float:
    """What the floor's own roughness may reach: sidelobes and interference do not average out.

    It fits an exponential tail to the quiet taps, and follows it to the odds of a false path.
    """
    if independent_taps < _FEWEST_TAPS_FOR_RIPPLE:
        return 0.0
    stretches = sorted(np.array_split(power, _STRETCHES), key=np.mean)
    middle, high = np.quantile(np.concatenate(stretches[:_QUIET_STRETCHES]), [0.5, 0.9])
    slope = (high - middle) / np.log(5)  # the odds above those two quantiles differ five times
    if independent_taps < _SHORT_CODE_TAPS:
        slope *= _SHORT_CODE_TAIL
    ripple = float(middle + slope * np.log(independent_taps / _FALSE_PATH_ODDS))
    if independent_taps < _VERY_SHORT_CODE_TAPS:
        return min(ripple, _HIGHEST_SHORT_RIPPLE * float(np.quantile(power, _SURELY_EMPTY)))
    return ripple
