"""A smooth range through given points."""

import numpy as np

from ...base.arrays import Array
from ...base.notices import Notice
from ..motion import Range

_SAME_POINT = 1e-4  # as a share of the time between two points
_USUAL_OVERSHOOT = 0.25  # as a share of the table's span


def range_through(times_s: Array, distances_m: Array) -> Range:
    """Returns a cubic spline, so that the Doppler shift has no steps.

    Where the range turns it gets a point, so its least and its most are among its points.
    """
    from scipy.interpolate import CubicSpline

    if not np.ptp(distances_m):
        return Range(times_s[:1], distances_m[:1], np.zeros(1))
    spline = CubicSpline(times_s, distances_m)
    turns_s = spline.derivative().roots(extrapolate=False)
    turns_s = turns_s[np.isfinite(turns_s)]
    places = np.interp(turns_s, times_s, np.arange(len(times_s)))
    times_s = np.union1d(times_s, turns_s[np.abs(places - np.rint(places)) > _SAME_POINT])
    return Range(times_s, spline(times_s), spline(times_s, 1))


def overshoot_warnings(course: Range, times_s: Array, distances_m: Array) -> list[Notice]:
    """Warns of a table with a corner, round which the spline swings far beyond its rows."""
    if course.is_fixed:
        return []
    after = np.searchsorted(times_s, course.times_s).clip(1, None)
    rows_m = np.sort([distances_m[after - 1], distances_m[after]], axis=0)
    beyond_m = np.abs(course.distances_m - course.distances_m.clip(*rows_m))
    if beyond_m.max() <= _USUAL_OVERSHOOT * np.ptp(distances_m):
        return []
    return [
        Notice(
            "spline_overshoots", beyond_m=beyond_m.max(), time_s=course.times_s[beyond_m.argmax()]
        )
    ]
