"""Fits the log-distance law."""

from typing import Any

import numpy as np

from ..base.arrays import Array, to_db
from ..base.errors import InputError
from .path_loss import free_space_db


def fit_path_loss(
    distances_m: Array, losses_db: Array, carrier_hz: float | None = None
) -> dict[str, Any]:
    """Intervals are 95%, for independent points. The intercept is the loss at 1 m."""
    from scipy import stats

    x, freedom = to_db(distances_m), len(distances_m) - 2
    if freedom < 1 or np.ptp(x) == 0:
        raise InputError(
            f"there are {len(x)} usable points; give three or more, at several distances"
        )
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
