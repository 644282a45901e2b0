"""The most likely powers of scatterers that fade independently of each other.

In a short run, paths within a pulse of each other do not average apart. Their cross terms stay in
the mean profile, and widen or narrow it by chance. If the scattering is uncorrelated, the
responses' bins have the covariance

    R = sum over delays i of p[i] a[i] a[i]* + noise,    a[i] = W / A exp(-j 2 pi f lag[i]),

with the window W and the radios' filter 1 / A of the path model. The powers p >= 0 and the filter
minimise ln det R + trace(S / R), where S is the measured covariance. This is Gaussian maximum
likelihood. It gives the weak components, which tell close paths apart, as much say as the strong.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from .model_order import FILTER_ORDERS
from .noise_floor import LEAST_MARGIN
from .path_model import MOST_ROUNDS, RIDGE, filter_terms
from .stretches import JoinedSpectra

_SETTLED = 1e-3  # A step that lowers the cost by less moves no figure.
_FINER = 6  # The second grid is so much finer than the first. More moves no figure.
# A run that is too short to show all of the channel's components has about two looks for each.
_LOOKS_PER_COMPONENT = 2.5
_RESPONSES_PER_LOOK = 1.5  # Fewer miss fades, which the mean profile of all snapshots has.
_OVER_THE_LAW = 1.5  # The law is for many components. A few scatter about it by up to this.


class _Fit(NamedTuple):
    cost: float
    powers: Array
    coefficients: Array
    shapes: Array  # a column for each delay, in the bins
    signal: Array  # R, less the noise
    inverse: Array  # of R


def independent_looks(components: Array) -> float:
    """Returns how many independent responses the rows are worth. The columns are orthonormal.

    That is their count over the sum of their squared correlation along time. The correlation is
    read from |x* y|^2, which a common phase does not change. Its mean is d + d^2 times the squared
    correlation, for d components of unit power.
    """
    rows, count = components.shape
    products = squared(components @ components.conj().T) * rows**2
    total = 1.0
    for lag in range(1, rows):
        if (correlation := (products.diagonal(lag).mean() - count) / count**2) <= 0:
            break
        total += 2 * correlation * (1 - lag / rows)
    return float(rows / total)


def _least_without_negatives(curvature: Array, slope: Array, start: Array) -> Array:
    """Returns where a quadratic is least, with no negative values. `slope` is downhill at `start`.

    A fine grid has many more delays than the bins tell apart, so the curvature has a low rank.
    """
    from scipy.linalg import lapack, solve_triangular
    from scipy.optimize import nnls

    factor, pivots, rank, _ = lapack.dpstrf(curvature, tol=RIDGE)
    root, order = np.triu(factor[:rank]), pivots - 1
    downhill = solve_triangular(root[:, :rank], slope[order[:rank]], trans="T")
    least = nnls(root, root @ start[order] + downhill, maxiter=len(start) ** 2)[0]
    return np.asarray(least[np.argsort(order)])


class _Likelihood:
    """Fits the powers at these places by Fisher's scoring."""

    def __init__(self, joined: JoinedSpectra, places: Array, covariance: Array, noise: Array):
        self._frequencies, self._covariance, self._noise = joined.frequencies, covariance, noise
        turns = np.exp(-2j * np.pi * np.outer(joined.frequencies, places))
        self._shapes = joined.window[:, None] * turns / np.linalg.norm(joined.window)

    def _terms(self, coefficients: Array) -> Array:
        """The first term is left out, since it would only delay all paths alike."""
        return filter_terms(self._frequencies, len(coefficients) + 1)[:, 1:]

    def _at(self, powers: Array, coefficients: Array) -> _Fit:
        shapes = self._shapes / (1 + self._terms(coefficients) @ coefficients)[:, None]
        signal = (shapes * powers) @ shapes.conj().T
        inverse = np.linalg.inv(signal + self._noise)
        cost = np.vdot(inverse, self._covariance).real - np.linalg.slogdet(inverse)[1]
        return _Fit(float(cost), powers, coefficients, shapes, signal, inverse)

    def _step(self, fit: _Fit) -> tuple[Array, Array]:
        """Returns the changes of the powers and the coefficients that the curvature asks for."""
        terms, whitened = self._terms(fit.coefficients), fit.inverse @ fit.shapes
        slopes = (-terms.T / (1 + terms @ fit.coefficients))[:, :, None] * fit.signal
        slopes = slopes + slopes.conj().transpose(0, 2, 1)
        relative = fit.inverse @ slopes
        misfit: Array = fit.inverse @ self._covariance @ fit.inverse - fit.inverse
        by_power = (fit.shapes.conj() * (misfit @ fit.shapes)).sum(axis=0).real
        by_filter = np.einsum("aij,ji->a", slopes, misfit).real
        of_powers = squared(fit.shapes.conj().T @ whitened)
        of_both = (whitened.conj() * (slopes @ whitened)).sum(axis=1).real
        of_filter = np.einsum("aij,bji->ab", relative, relative).real

        # The filter has no bounds, so it is solved for first, and follows the powers.
        undone = np.linalg.pinv(of_filter, RIDGE, hermitian=True) if len(slopes) else of_filter
        follows, scale = undone @ of_both, np.sqrt(of_powers.diagonal())
        curvature = (of_powers - of_both.T @ follows) / np.outer(scale, scale)
        slope = (by_power - by_filter @ follows) / scale
        change = _least_without_negatives(curvature, slope, fit.powers * scale) / scale - fit.powers
        return change, undone @ by_filter - follows @ change

    def fitted(self, powers: Array, coefficients: Array) -> _Fit:
        """Returns the best fit near this start. A step that does not pay is halved."""
        fit, share, step = self._at(powers, coefficients), 1.0, None
        for _ in range(MOST_ROUNDS):
            step = step or self._step(fit)
            trial = self._at(fit.powers + share * step[0], fit.coefficients + share * step[1])
            if abs(trial.cost - fit.cost) < _SETTLED:
                break
            if trial.cost < fit.cost:
                fit, share, step = trial, 1.0, None
            else:
                share /= 2
        return fit

    def first_guess(self) -> Array:
        """Returns Capon's spectrum, scaled to the measured power."""
        whitened = np.linalg.solve(self._covariance + self._noise, self._shapes)
        powers = 1 / (self._shapes.conj() * whitened).sum(axis=0).real
        return np.asarray(powers * self._covariance.trace().real / powers.sum())


def _finer(places: Array, powers: Array) -> tuple[Array, Array]:
    """Returns the places that hold power, about as many again around the strongest, and powers.

    A strong path that falls between two places takes too much power in them.
    """
    held = np.flatnonzero(powers)
    strongest = held[np.argsort(-powers[held])][: len(places) // (2 * _FINER)]
    points = np.union1d(held * _FINER, strongest[:, None] * _FINER + np.arange(-_FINER, _FINER + 1))
    start = np.zeros(len(points))
    start[np.searchsorted(points, held * _FINER)] = powers[held]
    return places[0] + points * (places[1] - places[0]) / _FINER, start


def _as_measured(fit: _Fit, places: Array, covariance: Array, closest: float) -> Array:
    """Returns the powers, with those of neighbours scaled to the power that their sum has.

    One path between two places is shared by both. The model takes them to fade apart, and as they
    do not, the likelihood is highest with as little as half of the path's power.
    """
    powers, held = fit.powers.copy(), np.flatnonzero(fit.powers)
    for group in np.split(held, np.flatnonzero(np.diff(places[held]) > closest) + 1):
        joint = fit.shapes[:, group] @ powers[group]
        estimator = fit.inverse @ joint
        # The sum's expected power is that of its estimate, and the variance that is left.
        gained = np.vdot(estimator, covariance @ estimator - joint).real
        powers[group] *= 1 + gained / powers[group].sum()
    return powers


def fitted_scatterers(
    joined: JoinedSpectra, noise: Array, places: Array, own_errors: float, has_filter: bool
) -> tuple[Array, Array] | None:
    """Returns places and their powers, or None where the mean profile tells them better.

    The search starts from the even grid `places`. `noise` is the covariance of the bins' noise, and
    errors up to the power `own_errors` count as noise too.
    """
    rows, slack = len(joined.spectra), own_errors * np.eye(len(noise))
    covariance, noise = joined.covariance + slack, noise + slack
    whitened = np.linalg.solve(np.linalg.cholesky(noise), joined.spectra.T).T
    components, sizes, _ = np.linalg.svd(whitened, full_matrices=False)
    count = int(np.sum(sizes**2 > LEAST_MARGIN * rows))
    if count < 2:  # Nothing fades apart.
        return None
    looks = independent_looks(components[:, :count])
    if not _LOOKS_PER_COMPONENT * count <= looks <= rows / _RESPONSES_PER_LOOK:
        return None

    likelihood = _Likelihood(joined, places, covariance, noise)
    fit = likelihood.fitted(likelihood.first_guess(), np.zeros(0))
    if has_filter:  # It costs precision, so it has to pass Schwarz's criterion.
        filtered = likelihood.fitted(fit.powers, np.zeros(FILTER_ORDERS[0] - 1))
        if looks * (fit.cost - filtered.cost) > len(filtered.coefficients) * np.log(looks) / 2:
            fit = filtered
    # Paths in step show as one direction with more power than Marchenko and Pastur's law allows.
    strongest = np.linalg.eigvals(fit.inverse @ covariance).real.max()
    if strongest > _OVER_THE_LAW * (1 + np.sqrt(count / looks)) ** 2:
        return None
    fine, powers = _finer(places, fit.powers)
    fit = _Likelihood(joined, fine, covariance, noise).fitted(powers, fit.coefficients)
    return fine, _as_measured(fit, fine, covariance, places[1] - places[0])
