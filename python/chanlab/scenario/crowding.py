"""More points on a route, where its path loss changes abruptly."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Array
from ..propagation.path_loss import PathLoss, abrupt_places

_STEPS_TO_PLACE = 16  # a step is no longer than its distance from such a place over this
_MOST_HALVINGS = 24


def added_times_s(
    loss: PathLoss, carrier_hz: float | None, times_s: Array, distance_at: Callable[[Array], Array]
) -> Array:
    """Returns the rising times to add to `times_s`, so that a curve through them all follows the
    loss.
    """
    crowded_s = times_s
    for place_m, width_m in abrupt_places(loss, carrier_hz):
        for _ in range(_MOST_HALVINGS):
            distances_m = distance_at(crowded_s)
            away_m = np.maximum(np.abs(distances_m - place_m), width_m)
            longest_m = np.minimum(away_m[:-1], away_m[1:]) / _STEPS_TO_PLACE
            starts = np.flatnonzero(np.abs(np.diff(distances_m)) > longest_m)
            if not len(starts):
                break
            middles_s = (crowded_s[starts] + crowded_s[starts + 1]) / 2
            crowded_s = np.insert(crowded_s, starts + 1, middles_s)
    return np.setdiff1d(crowded_s, times_s)
