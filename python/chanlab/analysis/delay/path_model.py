"""Paths behind one shared filter, fitted to the responses' covariance.

In the bin of frequency f, response s is modelled as

    Y[s, f] = W(f) / A(f) * sum over paths i of g[i, s] exp(-j 2 pi f lag[i]).

W is the window. 1 / A is the radios' filter: A is a polynomial in j f with real coefficients, as
that of a Butterworth, Chebyshev or Bessel filter is. All responses share the lags and the filter,
and each has its own gains. The gains are linear least squares, so only the lags and the
coefficients are searched (variable projection).
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, squared

_FIRST_DAMPING = 1e-3  # This is Levenberg and Marquardt's damping.
_DAMPING_STEP = 10  # It falls so much after a good step, and rises by its square after a bad one.
MOST_ROUNDS = 30  # This bounds the work.
_LEAST_PROGRESS = 0.02  # A model that still leaves much needs another path, and no polish.
RIDGE = 1e-10  # It keeps the normal equations solvable when two paths nearly coincide.


@dataclass(frozen=True)
class PathModel:
    lags: Array  # in taps
    coefficients: Array  # of A, beyond its constant
    response: Array  # of the window and the filter in each bin, with an energy of 1
    shapes: Array  # a column for each path, in the bins
    estimators: Array  # a row for each path, which reads its gain from a response
    covariance: Array  # of the paths' gains, less the noise
    misfit: float  # the power that it leaves unexplained, less the noise

    @property
    def powers(self) -> Array:
        return np.asarray(self.covariance.diagonal().real)

    @property
    def likeness(self) -> Array:
        """The squared correlation of each two paths' gains. It is 1 if they are in step."""
        sizes = np.sqrt(np.abs(self.powers)) + 1e-150
        likeness = np.minimum(np.abs(self.covariance / sizes / sizes[:, None]), 1) ** 2
        return np.asarray(np.maximum(likeness, np.eye(len(sizes))))

    @property
    def worth(self) -> Array:
        """By how much the misfit would rise without each path."""
        return np.asarray(self.powers / squared(self.estimators).sum(axis=1))


def filter_terms(frequencies: Array, order: int) -> Array:
    """Returns a column for each coefficient of A. Chebyshev's polynomials keep them apart."""
    degrees, angles = np.arange(1, order + 1), np.arccos(frequencies / np.abs(frequencies).max())
    terms = np.cos(angles[:, None] * degrees) - np.cos(np.pi / 2 * degrees)
    return np.asarray(terms * 1j ** (degrees % 2))


class ModelFitter:
    """Fits models to one set of responses. A path of power 1 has an energy of 1 in their bins."""

    def __init__(self, frequencies: Array, window: Array, covariance: Array, noise: Array) -> None:
        """`covariance` is that of the bins, and `noise` is the noise's part of its diagonal."""
        self._turns = -2j * np.pi * frequencies
        self._frequencies = frequencies
        self._window, self._noise = window, noise
        self._signal = covariance - np.diag(noise)
        self.power = float(self._signal.trace().real)

    def solve(self, lags: Array, coefficients: Array) -> PathModel:
        response = self._window / (
            1 + filter_terms(self._frequencies, len(coefficients)) @ coefficients
        )
        response /= np.linalg.norm(response)
        shapes = response[:, None] * np.exp(self._turns[:, None] * lags)
        turned = shapes.conj().T
        gram = turned @ shapes
        estimators = np.linalg.solve(gram + RIDGE * np.eye(len(lags)), turned)
        covariance = estimators @ self._signal @ estimators.conj().T
        misfit = self.power - float(np.vdot(gram, covariance).real)
        return PathModel(lags, coefficients, response, shapes, estimators, covariance, misfit)

    def _normal_equations(self, model: PathModel) -> tuple[Array, Array]:
        """Returns the curvature and the downhill slope of the misfit, in Kaufman's form.

        The lags come first, and then the coefficients.
        """
        shapes, estimators, count = model.shapes, model.estimators, len(model.lags)
        terms = filter_terms(self._frequencies, len(model.coefficients))
        factors = np.column_stack([self._turns, -terms / (1 + terms @ model.coefficients)[:, None]])
        slopes = factors.T[:, :, None] * shapes
        slopes -= shapes @ (estimators @ slopes)
        # With the noise left in, this cannot be negative.
        gains = model.covariance + (estimators * self._noise) @ estimators.conj().T
        by_path = (slopes.conj() * (self._signal @ estimators.conj().T)).sum(axis=1).real
        of_lags, of_filter = slopes[0], slopes[1:]
        weighted, flat = of_filter @ gains, (len(of_filter), shapes.size)
        curvature = np.empty((count + len(of_filter),) * 2)
        curvature[:count, :count] = ((of_lags.conj().T @ of_lags) * gains.T).real
        curvature[count:, :count] = (of_lags.conj() * weighted).sum(axis=1).real
        curvature[:count, count:] = curvature[count:, :count].T
        curvature[count:, count:] = (of_filter.reshape(flat).conj() @ weighted.reshape(flat).T).real
        return curvature, np.concatenate([by_path[0], by_path[1:].sum(axis=1)])

    def refine(self, model: PathModel, precision: float) -> PathModel:
        """Takes damped Gauss-Newton steps, until one promises less than `precision`."""
        damping, count, equations = _FIRST_DAMPING, len(model.lags), None
        for _ in range(MOST_ROUNDS):
            curvature, slope = equations = equations or self._normal_equations(model)
            scale = np.abs(curvature.diagonal()) + RIDGE * precision
            step = np.linalg.solve(curvature + np.diag(damping * scale), slope)
            if step @ slope < max(precision, _LEAST_PROGRESS * model.misfit):
                break
            trial = self.solve(model.lags + step[:count], model.coefficients + step[count:])
            if trial.misfit < model.misfit:
                model, damping, equations = trial, damping / _DAMPING_STEP, None
            else:
                damping *= _DAMPING_STEP**2
        return model

    def centres(self, model: PathModel) -> Array:
        """Returns where the paths' pulses lie, which the filter has delayed by its group delay."""
        by_frequency = model.response[np.argsort(self._frequencies)]
        turn = np.vdot(by_frequency[1:], by_frequency[:-1])
        return np.asarray(model.lags + np.angle(turn) / np.diff(np.sort(self._turns.imag)).min())

    def _variance(self, response: Array) -> float:
        """Returns the variance of a pulse's power along delay, from the slope of its spectrum."""
        by_frequency = np.concatenate([[0], response[np.argsort(self._frequencies)], [0]])
        likeness = abs(np.vdot(by_frequency[1:], by_frequency[:-1])) / squared(response).sum()
        return float(2 * (1 - likeness) / np.diff(np.sort(self._turns.imag)).min() ** 2)

    def added_variance(self, model: PathModel) -> float:
        """Returns by how much the filter widens a pulse, in taps squared."""
        return self._variance(model.response) - self._variance(self._window)

    def departure(self, model: PathModel) -> float:
        """Returns the share of a filtered pulse's energy that no plain pulse explains."""
        delay = self.centres(model)[0] - model.lags[0]
        plain = self._window * np.exp(self._turns * delay) / np.linalg.norm(self._window)
        return float(1 - abs(np.vdot(plain, model.response)) ** 2)

    def gains_of_another_path(self, model: PathModel, lags: Array) -> Array:
        """Returns by how much one more path would lower the misfit, at each of these lags."""
        shapes = model.response[:, None] * np.exp(self._turns[:, None] * lags)
        shapes -= model.shapes @ (model.estimators @ shapes)
        explained = (shapes.conj() * (self._signal @ shapes)).sum(axis=0).real
        return np.asarray(explained / (squared(shapes).sum(axis=0) + RIDGE))
