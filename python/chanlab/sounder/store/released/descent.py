"""The search with which the releases up to 1708f3b settled a sounding's timing. It is frozen.

It is the quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno, with each parameter held
while it presses against a bound. SciPy's stops at a slightly different place, and that changes the
replay of about one sounding in sixty.
"""

from collections.abc import Callable

import numpy as np

from ....base.arrays import Array

_ENOUGH_FALL = 1e-4  # a step must gain this share of what its slope promises
_LEAST_SHORTENING = 0.5  # A failed step is at least halved.
_MOST_SHORTENING = 0.1  # It is cut to a tenth at most.
_NO_MORE_GAIN = 2e-9  # of the cost


def _with_curvature(curvature: Array | None, step: Array, change: Array) -> Array | None:
    """Updates the curvature after `step` has changed the gradient by `change`.

    The first step also sets the scale.
    """
    if (along := step @ change) <= 0:
        return curvature
    if curvature is None:
        curvature = np.eye(len(step)) * (change @ change / along)
    expected = curvature @ step
    gained, lost = (
        np.outer(change, change) / along,
        np.outer(expected, expected) / (step @ expected),
    )
    return np.asarray(curvature + gained - lost)


def descend(
    cost: Callable[[Array], tuple[float, Array]],
    start: Array,
    bounds: tuple[Array, Array],
    most_calls: int,
    settled_slope: float,
) -> Array:
    point, curvature, step = start, None, None
    value, gradient = cost(point)
    for _ in range(most_calls):
        if step is None:
            free_fall = np.clip(point - gradient, *bounds) - point
            if np.abs(free_fall).max() <= settled_slope:
                break
            free, step = free_fall != 0, np.zeros(len(point))
            if curvature is None:
                step = free_fall
            else:
                step[free] = -np.linalg.solve(curvature[np.ix_(free, free)], gradient[free])
        trial = np.clip(point + step, *bounds)
        promised = gradient @ (trial - point)
        trial_value, trial_gradient = cost(trial)
        if promised >= 0 or trial_value > value + _ENOUGH_FALL * promised:
            # The least of the parabola through both values, with the slope at the start.
            share = -promised / (2 * max(trial_value - value - promised, 1e-300))
            step = (trial - point if promised < 0 else step) * np.clip(
                share, _MOST_SHORTENING, _LEAST_SHORTENING
            )
            continue
        curvature = _with_curvature(curvature, trial - point, trial_gradient - gradient)
        has_settled = value - trial_value <= _NO_MORE_GAIN * max(abs(value), 1)
        point, value, gradient, step = trial, trial_value, trial_gradient, None
        if has_settled:
            break
    return point
