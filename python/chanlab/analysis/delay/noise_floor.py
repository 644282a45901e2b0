"""The noise floor of an averaged profile, and the level that noise does not reach.

The power of a tap that holds only noise is exponentially distributed. Its mean over n snapshots
is the floor times a gamma variable of shape n and mean 1, whose quantiles give every level here.
"""

import numpy as np

from ...base.arrays import Array

FALSE_PATH_ODDS = 1e-4  # in a whole profile
LEAST_MARGIN = 4.0  # A floor is never quite flat, so a path must be 6 dB over it.
_LEAST_MARGIN_IF_FLAT = 1.25  # Where roughness is measured, 1 dB will do.
# Float32 samples cannot show a floor lower than this, against the peak.
ROUNDING_FLOOR = 1e-16
_SURELY_EMPTY = 0.25  # The first guess takes this share of the taps as empty.
_PASSES = 3  # So many passes settle the floor.

_SEGMENTS = 16  # The taps are cut into this many segments.
_QUIET_SEGMENTS = 10  # The quietest of them show the floor's roughness.
_FEWEST_TAPS_FOR_RIPPLE = 50  # Fewer independent taps show none.
_SHORT_CODE_TAPS = 200  # A code with fewer taps counts as short.
_SHORT_CODE_TAIL = 1.8  # Its Doppler sidelobes have this much longer a tail.
_VERY_SHORT_CODE_TAPS = 100  # With fewer taps, paths pass for roughness.
_HIGHEST_SHORT_RIPPLE = 50  # Roughness is then capped at 17 dB.


def _quantile(averages: float, odds_above: float) -> float:
    """Returns the level that the mean of so many unit exponentials passes with these odds."""
    from scipy.special import gammainccinv

    return float(gammainccinv(averages, odds_above)) / averages


def least_margin(independent_taps: float, ripple: float) -> float:
    """Returns the margin that a floor's roughness asks for, beyond its measured `ripple`."""
    is_flat = ripple > 0 and independent_taps >= _SHORT_CODE_TAPS
    return _LEAST_MARGIN_IF_FLAT if is_flat else LEAST_MARGIN


def noise_margin(averages: float, independent_taps: float, least: float = LEAST_MARGIN) -> float:
    """Returns how many times the floor a tap must reach to be a path."""
    return max(least, _quantile(averages, FALSE_PATH_ODDS / max(independent_taps, 1)))


def noise_floor(power: Array, averages: float) -> float:
    """Returns the mean power of the taps that hold no path."""
    floor = float(np.quantile(power, _SURELY_EMPTY)) / _quantile(averages, 1 - _SURELY_EMPTY)
    margin = noise_margin(averages, 1)
    for _ in range(_PASSES):
        floor = float(power[power <= max(margin * floor, power.min())].mean())
    return max(floor, ROUNDING_FLOOR * float(power.max()))


def highest_ripple(power: Array, independent_taps: float) -> float:
    """Returns what the floor's own roughness may reach: sidelobes and interference do not average
    out.

    It fits an exponential tail to the quiet taps, and follows it to the odds of a false path.
    """
    if independent_taps < _FEWEST_TAPS_FOR_RIPPLE:
        return 0.0
    segments = sorted(np.array_split(power, _SEGMENTS), key=np.mean)
    middle, high = np.quantile(np.concatenate(segments[:_QUIET_SEGMENTS]), [0.5, 0.9])
    slope = (high - middle) / np.log(5)  # the odds above those two quantiles differ five times
    if independent_taps < _SHORT_CODE_TAPS:
        slope *= _SHORT_CODE_TAIL
    ripple = float(middle + slope * np.log(independent_taps / FALSE_PATH_ODDS))
    if independent_taps < _VERY_SHORT_CODE_TAPS:
        return min(ripple, _HIGHEST_SHORT_RIPPLE * float(np.quantile(power, _SURELY_EMPTY)))
    return ripple
