"""Fits the six envelope laws, and ranks them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array, from_db

_MOST_SAMPLES = 2000  # evenly spaced quantiles stand in for more, which bounds the work


@dataclass(frozen=True, kw_only=True)
class LawFit:
    law: str
    parameters: dict[str, float]
    delta_aic: float
    ks_distance: float


class _Law(NamedTuple):
    """An envelope law with unit mean power, and one parameter or none."""

    parameter: str
    bounds: tuple[float, float]
    make: Callable[[float], Any]


class _Suzuki:
    def __init__(self, sigma_db: float) -> None:
        nodes, weights = np.polynomial.hermite.hermgauss(32)  # type: ignore[no-untyped-call]
        sigma = sigma_db * np.log(10) / 10
        self.inverse_powers = np.exp(sigma**2 / 2 - np.sqrt(2) * sigma * nodes)
        self.weights = weights / weights.sum()

    def cdf(self, envelope: Array) -> Any:
        return -np.expm1(-np.outer(envelope**2, self.inverse_powers)) @ self.weights

    def pdf(self, envelope: Array) -> Any:
        terms = np.exp(-np.outer(envelope**2, self.inverse_powers)) * self.inverse_powers
        return 2 * envelope * (terms @ self.weights)


def _laws() -> dict[str, _Law]:
    from scipy import special, stats

    nepers = np.log(10) / 20
    return {
        "rayleigh": _Law("", (0, 0), lambda _: stats.rayleigh(scale=0.5**0.5)),
        "rice": _Law(
            "k_factor_db",
            (-20, 40),
            lambda k_db: stats.rice(
                (2 * from_db(k_db)) ** 0.5, scale=(0.5 / (1 + from_db(k_db))) ** 0.5
            ),
        ),
        "nakagami": _Law("nakagami_m", (0.5, 50), stats.nakagami),
        "weibull": _Law(
            "weibull_shape",
            (0.5, 20),
            lambda k: stats.weibull_min(k, scale=special.gamma(1 + 2 / k) ** -0.5),
        ),
        "lognormal": _Law(
            "sigma_db",
            (0.05, 20),
            lambda db: stats.lognorm(nepers * db, scale=np.exp(-((nepers * db) ** 2))),
        ),
        "suzuki": _Law("sigma_db", (0, 15), _Suzuki),
    }


def law_cdf(fit: LawFit, envelope: Array) -> Array:
    return np.asarray(_laws()[fit.law].make(next(iter(fit.parameters.values()), 0)).cdf(envelope))


def _fit(law: _Law, envelope: Array) -> tuple[float, float]:
    """Returns the parameter, and the mean negative log-likelihood."""
    from scipy.optimize import minimize_scalar

    def cost(value: float) -> float:
        return float(-np.log(law.make(value).pdf(envelope) + 1e-300).mean())

    value = minimize_scalar(cost, bounds=law.bounds, method="bounded").x if law.parameter else 0.0
    return float(value), cost(value)


def rank_laws(envelope: Array, independent_samples: float) -> list[LawFit]:
    """Ranks the laws best first by Akaike's criterion, which charges a law for its parameter."""
    envelope = envelope[envelope > 0]
    envelope = np.sort(envelope / np.sqrt(np.mean(envelope**2)))
    envelope = (
        np.quantile(envelope, (np.arange(_MOST_SAMPLES) + 0.5) / _MOST_SAMPLES)
        if len(envelope) > _MOST_SAMPLES
        else envelope
    )
    ranks = (np.arange(len(envelope)) + 0.5) / len(envelope)
    fits = []
    for name, law in _laws().items():
        value, cost = _fit(law, envelope)
        fits.append(
            LawFit(
                law=name,
                parameters={law.parameter: value} if law.parameter else {},
                delta_aic=2 * independent_samples * cost + 2 * bool(law.parameter),
                ks_distance=float(np.abs(law.make(value).cdf(envelope) - ranks).max() + ranks[0]),
            )
        )
    fits.sort(key=lambda fit: fit.delta_aic)
    return [replace(fit, delta_aic=fit.delta_aic - fits[0].delta_aic) for fit in fits]
