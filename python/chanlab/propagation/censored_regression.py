"""Linear regression in which some values are known only to lie above a limit (Tobin's model).

With z = (value - mean) / sigma, a known value adds log(pdf(z) / sigma) to the log-likelihood, and
a censored one adds log(1 - cdf(z)) at its limit. With none censored, this is least squares.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

_LEAST_SIGMA = 1e-6  # Values that a formula made have no scatter, and would divide by zero.
_MOST_STEPS = 50  # Newton's method needs about six, unless the values have no scatter.
_FAR_SIGMAS = 30  # The Gaussian density underflows a little beyond this.


class Regression(NamedTuple):
    coefficients: Array
    sigma: float  # It allows for the degrees of freedom that the coefficients took.
    freedom: int
    log_likelihood: float


def hazard(z: Array) -> Array:
    """Returns the mean of a standard Gaussian value that is known to lie above z."""
    from scipy.special import erfcx

    return np.asarray(np.sqrt(2 / np.pi) / erfcx(z / np.sqrt(2)))


def _maximise(design: Array, values: Array, censored: Array) -> tuple[Array, float, float]:
    """Returns the coefficients, sigma and the log-likelihood.

    The search is over the coefficients / sigma and 1 / sigma, in which the likelihood is concave.
    """
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    rows = np.column_stack([-design, values])
    above, known, count = rows[censored], rows[~censored], np.count_nonzero(~censored)
    products, last = known.T @ known, np.eye(rows.shape[1])[-1]

    def cost(point: Array) -> tuple[float, Array]:
        if point[-1] <= 0:
            return np.inf, last
        z = above @ point
        value = point @ products @ point / 2 - count * np.log(point[-1]) - log_ndtr(-z).sum()
        return value, products @ point - last * count / point[-1] + hazard(z) @ above

    def curvature(point: Array) -> Array:
        z = above @ point
        means = hazard(z)
        of_censored = (above.T * np.clip(means * (means - z), 0, 1)) @ above
        return np.asarray(products + np.diag(last) * count / point[-1] ** 2 + of_censored)

    options = {"maxiter": _MOST_STEPS, "gtol": 1e-6 * count}
    found = minimize(cost, last, jac=True, hess=curvature, method="trust-exact", options=options)
    return found.x[:-1] / found.x[-1], float(1 / found.x[-1]), -float(found.fun)


def regress(design: Array, values: Array, censored: Array) -> Regression:
    """Where `censored` is set, `values` holds the limit."""
    coefficients = np.linalg.lstsq(design, values, rcond=None)[0]
    residuals, known = values - design @ coefficients, int(np.count_nonzero(~censored))
    sigma = max(float(np.sqrt(np.mean(residuals**2))), _LEAST_SIGMA)
    log_likelihood = -known * (np.log(sigma) + 0.5)
    if censored.any():
        change, scale, highest = _maximise(design, residuals / sigma, censored)
        coefficients = coefficients + sigma * change
        log_likelihood = highest - known * np.log(sigma)
        sigma = max(sigma * scale, _LEAST_SIGMA)
    freedom = known - design.shape[1]
    unbiased = sigma * np.sqrt(known / freedom)
    return Regression(coefficients, float(unbiased), freedom, float(log_likelihood))


class Influence(NamedTuple):
    """How the errors of the coefficients and of log(sigma) come about, with a column for each.

    Coefficients are in units of sigma. To second order, an error is the sum over the values of
    linear * z + quadratic * (z^2 - 1) / sqrt(2).
    """

    variances: Array  # These hold if the values are independent.
    linear: Array
    quadratic: Array


def influence(design: Array, z_limits: Array) -> Influence:
    """Works from Fisher's information. `z_limits` are in sigmas over each value's mean."""
    from scipy.stats import norm

    z = np.clip(z_limits, -_FAR_SIGMAS, _FAR_SIGMAS)
    known, density, beyond = norm.cdf(z), norm.pdf(z), hazard(z)
    of_mean = known + density * (beyond - z)
    shared = density * (z * beyond - z**2 - 1)
    of_sigma = 2 * known + z * shared
    with_mean = np.column_stack([design * of_mean[:, None], shared])
    with_sigma = np.column_stack([design * shared[:, None], of_sigma])
    covariance = np.linalg.pinv(np.vstack([design.T @ with_mean, with_sigma.sum(axis=0)]))
    return Influence(
        covariance.diagonal(), with_mean @ covariance, with_sigma @ covariance / np.sqrt(2)
    )
