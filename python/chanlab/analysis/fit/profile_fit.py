"""A scenario with the delay profile of another instrument's file."""

from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.delay_moments import delay_moments
from ...base.notices import Notice
from ...scenario.schema import Scenario
from ..channel_statistics import Measurement
from .scenario_fit import FittedPath, path_keys

_MOST_PATHS = 256


def _merged(delays_s: Array, powers: Array) -> tuple[Array, Array]:
    """Neighbours become one path at their centre of power, which keeps the mean delay."""
    edges = np.linspace(0, len(powers), _MOST_PATHS, endpoint=False).astype(int)
    sums = np.add.reduceat(powers, edges)
    return np.add.reduceat(powers * delays_s, edges) / sums, sums


def fit_profile(
    measurement: Measurement, fixed_gains: Array | None
) -> tuple[Scenario, list[Notice]]:
    """`fixed_gains` are those of a single complex response. Also returns warnings."""
    delays_s, powers = measurement.delays_s, measurement.powers
    if len(powers) > _MOST_PATHS:
        (delays_s, powers), fixed_gains = _merged(delays_s, powers), None
    # A sweep's window widens its profile. The spread is free of that, and so must the paths be.
    if own_spread_s := delay_moments(delays_s, powers)[1]:
        delays_s = delays_s * (measurement.profile.rms_delay_spread_s / own_spread_s)
    keys: list[dict[str, Any]] = [{}] * len(powers)
    warning = Notice("only_profile_fitted")
    if fixed_gains is not None:
        phases = np.angle(fixed_gains, deg=True)
        keys = [{"spectrum": "static", "phase_deg": round(float(each), 2)} for each in phases]
        warning = Notice("one_response_is_static")
    paths = [FittedPath(*each) for each in zip(delays_s, powers, keys, strict=True)]
    return Scenario.from_dict({"paths": path_keys(paths, delays_s[0], 1)}), [warning]
