"""The even grid on which the times of a list of rays lie."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

# As shares of a step. So little is allowed even to times that were printed in full.
_LEAST_TOLERANCE = 1e-3
# Rounding that is any coarser could not be told from a snapshot without rows.
_COARSEST_ROUNDING = 1 / 3
# As a share of the whole span: 0.1 + 0.2 is the same time as 0.3.
_SAME_TIME = 1e-9


class Grid(NamedTuple):
    step_s: float
    tolerance_s: float
    is_off: Array  # for each time


def _last_digit(times_s: Array) -> float:
    """Returns the last digit's value, for a fixed number of decimals or of significant digits."""
    printed = [Decimal(f"{time:.15g}").normalize() for time in np.unique(times_s) if time]
    digits = [len(each.as_tuple().digits) for each in printed]
    finest = min(each.adjusted() - count + 1 for each, count in zip(printed, digits, strict=True))
    of_the_largest = max(each.adjusted() for each in printed) - max(digits) + 1
    return 10.0 ** max(finest, of_the_largest)


def snapshot_numbers(times_s: Array) -> Array:
    """Numbers the snapshots from 0, taking the closest two times for neighbours."""
    distinct, places = np.unique(times_s, return_inverse=True)
    gaps = np.diff(distinct)
    real_gaps = gaps[gaps > _SAME_TIME * np.ptp(distinct)]
    if not real_gaps.size:
        return np.zeros(len(times_s), np.int64)
    step = real_gaps[real_gaps < 1.5 * real_gaps.min()].mean()
    numbers = np.concatenate([[0], np.cumsum(np.round(gaps / step))])
    return np.asarray(numbers[places], np.int64)


def fitted_grid(times_s: Array, numbers: Array) -> Grid:
    """Fits the grid through the first and the last snapshot, which must be two."""
    first, last = np.argmin(numbers), np.argmax(numbers)
    step_s = float(times_s[last] - times_s[first]) / int(numbers[last])
    if step_s <= 0:
        return Grid(step_s, 0.0, numbers > 0)
    tolerance_s = _LEAST_TOLERANCE * step_s
    # A time is off by up to half a digit, and so is the line between two others.
    if (digit_s := _last_digit(times_s)) <= _COARSEST_ROUNDING * step_s:
        tolerance_s += digit_s
    errors_s = times_s - times_s[first] - numbers * step_s
    return Grid(float(f"{step_s:.15g}"), tolerance_s, np.abs(errors_s) > tolerance_s)
