"""Finds discrete paths by fitting the known pulse to complex responses.

The peaks of a profile would not do: a strong path's sidelobes pass for paths, and pull
its weak neighbours aside. With the pulse p, response s is modelled as

    h[s, k] = sum over paths i of g[i, s] p(k - lag[i]).

All responses share the lags, and each has its own gains. For given lags the gains are linear least
squares, so only the lags are searched (variable projection). Paths are added one at a time where
most is left over.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, mean_power, squared
from ..delay.pulse import Pulse

MOST_PATHS = 64  # The work grows with the square of the paths.
_MOST_TAPS = 4096  # The work grows in step with the taps.
_CLOSEST_FADING = 0.15  # Paths that fade apart are resolved at this share of a chip.
_CLOSEST_IN_STEP = 0.55  # Those in step need more.
_IN_STEP_CORRELATION = 0.8
# Gains that claim three times the energy that is there are cancelling each other.
_MOST_CLAIMED = 3

_FIRST_DAMPING = 1e-4  # This is Levenberg and Marquardt's damping.
_DAMPING_FALL = 10  # It falls so much after a good step.
_DAMPING_RISE = 30  # It rises more after a bad one.
_LEAST_RAISED_DAMPING = 1e-2  # A bad step raises it to this at least.
_LONGEST_STEP = 0.3  # The pulse is nearly linear over so many chips.
_SETTLED_STEP = 1e-4  # A finer step is past any need.
_TRIAL_ROUNDS = 8  # A trial only has to show whether it is resolved.
_FINAL_ROUNDS = 20  # The last fit is worth more.
# A new path starts just off its tap, so that it cannot coincide with one that is there.
_NUDGE_TAPS = 0.01
# It keeps the normal equations solvable when two pulses nearly coincide.
_RIDGE = 1e-10


@dataclass(frozen=True)
class PathFit:
    lags: Array  # in taps
    gains: Array  # a row for each path, a column for each response
    shapes: Array
    slopes: Array
    error: float  # the energy that it leaves

    @property
    def powers(self) -> Array:
        return np.asarray(squared(self.gains).mean(axis=1))


def in_step(gains: Array) -> Array:
    """Tells for each two rows whether they rise, fall and turn together."""
    unit = gains / np.sqrt(squared(gains).sum(axis=1, keepdims=True) + 1e-300)
    return np.asarray(np.abs(unit @ unit.conj().T) > _IN_STEP_CORRELATION)


class _Problem:
    """The residual is as large as the data, so it is never formed. The gains give its energy."""

    def __init__(self, responses: Array, taps: Array, pulse: Pulse) -> None:
        self.data = np.ascontiguousarray(responses[:, taps].T, complex)
        self.taps, self.pulse = taps, pulse
        self._tap_powers = squared(self.data).mean(axis=1)
        self._energy = float(self._tap_powers.sum() * self.data.shape[1])

    @staticmethod
    def _near(columns: Array) -> Array:
        """Returns the taps that pulses reach."""
        return np.flatnonzero(columns.any(axis=1))

    def _project(self, columns: Array) -> Array:
        """Returns each column's inner products with the responses."""
        near = self._near(columns)
        return np.asarray(columns[near].conj().T @ self.data[near])

    def solve(self, lags: Array) -> PathFit:
        shapes, slopes = self.pulse.at(self.taps[:, None] - lags)
        gram, projections = shapes.conj().T @ shapes, self._project(shapes)
        gains = _solve(gram, projections)
        explained = np.vdot(gains, 2 * projections - gram @ gains).real
        return PathFit(lags, gains, shapes, slopes, self._energy - float(explained))

    def left_over(self, fit: PathFit) -> Array:
        """Returns the mean power that a fit leaves at each tap."""
        near = self._near(fit.shapes)
        left = self._tap_powers.copy()
        left[near] = squared(self.data[near] - fit.shapes[near] @ fit.gains).mean(axis=1)
        return np.asarray(left)

    def refine(self, fit: PathFit, rounds: int) -> PathFit:
        """Takes damped Gauss-Newton steps on the lags, with the gains solved for at each."""
        damping = _FIRST_DAMPING
        for _ in range(rounds):
            turned = fit.shapes.conj().T
            free: Array = fit.slopes - fit.shapes @ _solve(turned @ fit.shapes, turned @ fit.slopes)
            curvature = ((free.conj().T @ free) * (fit.gains.conj() @ fit.gains.T)).real
            along_free: Array = self._project(free) - (free.conj().T @ fit.shapes) @ fit.gains
            gradient = (along_free * fit.gains.conj()).sum(axis=1).real
            curvature += np.diag(damping * curvature.diagonal() + 1e-30)
            longest = _LONGEST_STEP * self.pulse.resolution
            step = np.clip(np.linalg.solve(curvature, gradient), -longest, longest)
            trial = self.solve(fit.lags - step)
            if trial.error < fit.error:
                fit, damping = trial, damping / _DAMPING_FALL
            else:
                damping = max(_DAMPING_RISE * damping, _LEAST_RAISED_DAMPING)
            if np.abs(step).max() < _SETTLED_STEP * self.pulse.resolution:
                break
        return fit

    def is_resolved(self, fit: PathFit) -> bool:
        """Returns False if paths crowd together or cancel, which only mimics another pulse."""
        apart = np.abs(fit.lags[:, None] - fit.lags) / self.pulse.resolution
        np.fill_diagonal(apart, np.inf)
        crowded = apart < np.where(in_step(fit.gains), _CLOSEST_IN_STEP, _CLOSEST_FADING)
        claimed = squared(fit.gains).sum() * self.pulse.energy
        return not crowded.any() and bool(claimed < _MOST_CLAIMED * self._energy)


def _solve(gram: Array, projections: Array) -> Array:
    """Returns the normal equations of least squares."""
    return np.linalg.solve(gram + np.diag(_RIDGE * gram.diagonal() + 1e-30), projections)


def _taps_near_paths(power: Array, least: float, resolution: float) -> Array:
    reach = int(np.ceil(2 * resolution)) + 1
    strong = np.argsort(power)[::-1][: max(1, min(_MOST_TAPS, int(np.sum(power > least))))]
    return np.asarray(np.unique((strong[:, None] + np.arange(-reach, reach + 1)) % len(power)))


def fit_paths(
    responses: Array,
    pulse: Pulse,
    least_power: float,
    gives_up: Callable[[PathFit], bool],
    floor: float = 0.0,
) -> tuple[PathFit, Array]:
    """Returns the paths of `least_power` or more, and the power that they leave at each tap.

    No more are added once it `gives_up` on a fit. Given the `floor`, it is spared the taps that
    hold only noise.
    """
    power, least_peak = mean_power(responses), least_power * pulse.peak**2
    taps = _taps_near_paths(power, (least_peak + floor) / 2, pulse.resolution)
    problem = _Problem(responses, taps, pulse)
    fit = problem.refine(problem.solve(np.array([float(power.argmax())])), _TRIAL_ROUNDS)
    untried = np.ones(len(problem.taps), bool)
    for _ in range(2 * MOST_PATHS):
        left = problem.left_over(fit) * untried
        if left.max() < least_peak or len(fit.lags) >= min(MOST_PATHS, len(problem.taps) // 2):
            break
        if gives_up(fit):
            break
        tap = problem.taps[left.argmax()]
        trial = problem.refine(problem.solve(np.append(fit.lags, tap + _NUDGE_TAPS)), _TRIAL_ROUNDS)
        if problem.is_resolved(trial):
            fit = trial
        else:
            untried &= np.abs(problem.taps - tap) > pulse.resolution / 2

    while True:
        polished = problem.refine(fit, _FINAL_ROUNDS)
        fit = polished if problem.is_resolved(polished) else fit
        if len(fit.lags) == 1 or fit.powers.min() >= least_power:
            break
        fit = problem.solve(np.delete(fit.lags, fit.powers.argmin()))
    left_over = np.zeros(len(power))
    left_over[problem.taps] = problem.left_over(fit)
    return fit, left_over
