"""The errors of a regression whose values may be censored and correlated.

The length and the share of a correlation are never known well. So each error follows a mixture of
Student's laws, one for each length and share, weighted by their likelihood.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from .censored_regression import Regression, hazard, influence
from .shadowing_correlation import Correlation, Residuals

_TAIL = 0.025  # A 95% interval leaves this on each side.
_LEAST_WEIGHT = 1e-7  # Lighter parts of a mixture are dropped, to save time.


def known_residuals(design: Array, values: Array, limits: Array, fit: Regression) -> Residuals:
    """Returns the residuals in sigmas, each less the mean that it has if it is not censored.

    Without that, the known values near their limits would all lie low, and seem correlated.
    """
    from scipy.special import ndtr

    means = design @ fit.coefficients
    z_limits = np.asarray((limits - means) / fit.sigma)
    z = z_limits[np.isfinite(z_limits)]
    hidden = ndtr(z) @ (hazard(-z) * (z + hazard(-z))) / ndtr(z_limits).sum()
    return Residuals(design, (values - means) / fit.sigma + hazard(-z_limits), float(1 - hidden))


def _sigma_interval(weights: Array, sigmas: Array, freedom: float) -> tuple[float, float]:
    from scipy.optimize import brentq
    from scipy.special import chdtrc

    def excess(log_sigma: float, share: float) -> float:
        return float(weights @ chdtrc(freedom, freedom * (sigmas / np.exp(log_sigma)) ** 2) - share)

    ends = np.log([sigmas.min() / 100, sigmas.max() * 100])
    low, high = (np.exp(brentq(excess, *ends, args=(each,))) for each in (_TAIL, 1 - _TAIL))
    return float(low), float(high)


@dataclass(frozen=True)
class FitErrors:
    weights: Array  # There is one for each part of the mixture.
    deviations: Array  # There is a row for each part, and a column for each coefficient.
    freedom: float
    independent_deviations: Array
    sigma_interval: tuple[float, float]

    @classmethod
    def of(
        cls, design: Array, z_limits: Array, fit: Regression, correlation: Correlation | None
    ) -> "FitErrors":
        """`design` has the derivative of the mean by each coefficient."""
        parts = influence(design, z_limits)
        alone = fit.sigma * np.sqrt(parts.variances[:-1])
        if correlation is None:
            freedom = fit.freedom + len(fit.coefficients) - design.shape[1]
            of_sigma = max(1, 1 / (2 * parts.variances[-1]) - len(fit.coefficients))
            sigmas = np.array([fit.sigma])
            limits = _sigma_interval(np.ones(1), sigmas, of_sigma)
            return cls(np.ones(1), alone[None], freedom, alone, limits)
        is_censored = np.isfinite(z_limits).any()
        shared = correlation.covariance_sum(parts.linear, 1)
        if is_censored:
            shared += correlation.covariance_sum(parts.quadratic, 2)
        matters = correlation.weights > _LEAST_WEIGHT
        weights, freedom = correlation.weights[matters], correlation.freedom
        sigmas = fit.sigma * np.sqrt(correlation.variances[matters])
        # A sum from a sample of the pairs could cancel the whole variance by chance.
        variances = np.maximum(parts.variances + shared[matters], parts.variances / len(design))
        # A short route sees only part of the shadowing, so these may all lie above the estimate.
        ends = [fit.sigma, *_sigma_interval(weights, sigmas, freedom)]
        if is_censored:  # The known readings then tell less of sigma than their likelihood says.
            of_sigma = max(1, 1 / (2 * weights @ variances[:, -1]))
            ends += _sigma_interval(np.ones(1), np.array([fit.sigma]), of_sigma)
        deviations = sigmas[:, None] * np.sqrt(variances[:, :-1])
        return cls(weights, deviations, freedom, alone, (min(ends), max(ends)))

    def half_width(self, column: int) -> float:
        """Returns half the 95% interval of a coefficient."""
        from scipy.optimize import brentq
        from scipy.special import stdtr, stdtrit

        deviations = self.deviations[:, column]

        def excess(width: float) -> float:
            return float(self.weights @ stdtr(self.freedom, -width / deviations) - _TAIL)

        widest = -2 * stdtrit(self.freedom, _TAIL) * deviations.max()
        return float(brentq(excess, 0, widest, xtol=1e-12 * widest)) if widest else 0.0

    def interval(self, column: int, value: float) -> tuple[float, float]:
        half = self.half_width(column)
        return float(value - half), float(value + half)

    def p_value(self, column: int, value: float, search_length: float) -> float:
        """Returns the chance of so large a coefficient if it is truly 0, by Davies's bound.

        Its column was the best of a family. `search_length` is the angle that they sweep.
        """
        from scipy.special import stdtr

        t = abs(value) / self.deviations[:, column]
        crossings = search_length / np.pi * (1 + t**2 / self.freedom) ** ((1 - self.freedom) / 2)
        return float(self.weights @ np.minimum(2 * stdtr(self.freedom, -t) + crossings, 1))
