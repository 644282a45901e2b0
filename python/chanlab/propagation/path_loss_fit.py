"""Fits the log-distance law."""

from typing import Any

import numpy as np

from ..base.arrays import Array, to_db
from ..base.errors import refusal
from ..base.notices import Notice
from .path_loss import free_space_db

_USUAL_EXPONENTS, _FLOOR_SHARE = (0.8, 8), 0.1
_OUTLIER_SIGMAS, _LEAST_OUTLIER_DB, _SIGMAS_PER_MEDIAN = 5, 25, 1.4826
_FEWEST_FOR_OUTLIERS, _MOST_POINTS_FOR_MEDIANS = 8, 500


def fit_path_loss(
    distances_m: Array, losses_db: Array, carrier_hz: float | None = None
) -> dict[str, Any]:
    """Intervals are 95%, for independent points. The intercept is the loss at 1 m."""
    from scipy import stats

    x, freedom = to_db(distances_m), len(distances_m) - 2
    if freedom < 1 or np.ptp(x) == 0:
        raise refusal("too_few_points", count=len(x))
    line = stats.linregress(x, losses_db)
    sigma = float(np.sqrt(np.sum((losses_db - line.intercept - line.slope * x) ** 2) / freedom))
    sides = stats.t.ppf([0.025, 0.975], freedom)
    result = {
        "points": len(x),
        "exponent": float(line.slope),
        "exponent_interval": (line.slope + sides * line.stderr).tolist(),
        "intercept_db": float(line.intercept),
        "intercept_interval_db": (line.intercept + sides * line.intercept_stderr).tolist(),
        "sigma_db": sigma,
        "sigma_interval_db": (
            sigma * np.sqrt(freedom / stats.chi2.ppf([0.975, 0.025], freedom))
        ).tolist(),
    }
    if carrier_hz:
        excess = losses_db - free_space_db(1, carrier_hz)
        exponent = float(x @ excess / (x @ x))
        result["close_in_exponent"] = exponent
        result["close_in_sigma_db"] = float(
            np.sqrt(np.sum((excess - exponent * x) ** 2) / (freedom + 1))
        )
    return result


def _outliers(distances_m: Array, losses_db: Array) -> Array:
    """By a line that the outliers themselves cannot pull aside."""
    from scipy.stats import siegelslopes

    decades, step = np.log10(distances_m), -(-len(losses_db) // _MOST_POINTS_FOR_MEDIANS)
    if len(losses_db) < _FEWEST_FOR_OUTLIERS or np.ptp(decades[::step]) == 0:
        return np.zeros(len(losses_db), bool)
    slope, intercept = siegelslopes(losses_db[::step], decades[::step])
    errors_db = np.abs(losses_db - intercept - slope * decades)
    sigma_db = _SIGMAS_PER_MEDIAN * np.median(errors_db)
    return np.asarray(errors_db > max(_OUTLIER_SIGMAS * sigma_db, _LEAST_OUTLIER_DB))


def fit_warnings(distances_m: Array, losses_db: Array, exponent: float) -> list[Notice]:
    """Of readings that are likely no measurements, or a wrong column."""
    found, at_the_floor = [], losses_db == losses_db.max()
    if at_the_floor.sum() >= max(3, _FLOOR_SHARE * len(losses_db)) and np.ptp(
        distances_m[at_the_floor]
    ):
        found.append(Notice("losses_at_floor", count=at_the_floor.sum()))
    elif (outliers := _outliers(distances_m, losses_db)).any():
        found.append(
            Notice("outliers", count=int(outliers.sum()), first_m=distances_m[outliers][0])
        )
    if exponent < 0:
        found.append(Notice("loss_falls"))
    elif not _USUAL_EXPONENTS[0] <= exponent <= _USUAL_EXPONENTS[1]:
        found.append(Notice("unusual_exponent", exponent=exponent))
    return found
