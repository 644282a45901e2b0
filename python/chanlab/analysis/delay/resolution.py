"""How close two paths may lie and still be told apart, and the least spread that shows."""

import numpy as np

from ...base.arrays import Array
from .model_order import OrderSearch
from .path_model import PathModel

_CLOSEST_FADING = 0.15  # Paths that fade apart are told apart at this share of a chip.
CLOSEST_IN_STEP = 0.55  # Those in step need more.
# A spread s changes the pulse by s^2 / 2 times its second derivative, which is about 3 a chip
# squared. That change reaches a threshold of T times the peak at s = 0.8 T^(1/4).
_WIDTH_AT_NO_RANGE = 0.8
_FILTER_WIDTH = 0.3  # Ordinary filters spread a path by under this many chips.
_FILTER_WIDTH_TAPS = 1 / 3  # They may also reach a third of a sample.
_CALIBRATED_WIDTH = 0.1  # After a calibration, paths in step still merge.


def _width_in_noise(depth: float) -> float:
    """Returns the spread in chips that just shows, with a threshold of `depth` times the peak."""
    return float(_WIDTH_AT_NO_RANGE * depth**0.25)


def least_spread(chip: float, resolution: float, depth: float, calibrated: bool) -> float:
    """Returns the least spread that can be told from none. All lengths are in taps."""
    by_filters = max(_FILTER_WIDTH * chip, _FILTER_WIDTH_TAPS)
    by_radios = _CALIBRATED_WIDTH * resolution if calibrated else by_filters
    return float(np.hypot(by_radios, resolution * _width_in_noise(depth)))


def resolved(model: PathModel, search: OrderSearch, resolution: float, depth: float) -> PathModel:
    """Joins the paths that are too close to be told apart, the closest first."""
    while len(model.lags) > 1:
        closest = _CLOSEST_FADING + (CLOSEST_IN_STEP - _CLOSEST_FADING) * model.likeness
        # Within a pulse, a pair must also have spread enough to show over the noise.
        sizes = np.sqrt(np.abs(model.powers)) + 1e-150
        ratios = sizes[:, None] / sizes
        by_noise = np.minimum(_width_in_noise(depth) * (ratios + 1 / ratios), 1)
        closest = np.maximum(closest, by_noise) * resolution
        apart = np.abs(model.lags[:, None] - model.lags) / closest
        np.fill_diagonal(apart, np.inf)
        if apart.min() >= 1:
            break
        pair = list(np.unravel_index(apart.argmin(), apart.shape))
        middle = np.average(model.lags[pair], weights=np.abs(model.powers[pair]) + 1e-300)
        model = search.fitted(np.append(np.delete(model.lags, pair), middle), model.coefficients)
    return model


def merged(lags: Array, powers: Array, closest: float, most: int) -> tuple[Array, Array]:
    """Joins neighbours until at `most` so many are left, and none is nearer than `closest`.

    The two that change the spread least go first. `lags` are in order.
    """
    lags, powers = lags.copy(), powers.copy()
    while (may_join := (np.diff(lags) < closest) | (len(lags) > most)).any():
        joint = powers[1:] + powers[:-1]
        costs = powers[1:] * (powers[:-1] / joint) * np.diff(lags) ** 2
        at = int(np.where(may_join, costs, np.inf).argmin())
        lags[at], powers[at] = lags[at : at + 2] @ powers[at : at + 2] / joint[at], joint[at]
        lags, powers = np.delete(lags, at + 1), np.delete(powers, at + 1)
    return lags, powers
