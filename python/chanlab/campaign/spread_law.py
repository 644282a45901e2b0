"""The log-normal law of the delay spreads of an area.

A spread under the sounder's floor says only that it is no larger, so it is censored there. Leaving
it out, or taking it as read, would narrow the law.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from ..base.results import Figure
from ..propagation.censored_regression import Regression, regress
from ..propagation.fit_errors import FitErrors

FEWEST_SPREADS = 5  # Fewer over the floor say nothing of a distribution.
MISFIT_LEVEL = 0.05  # A true law is rejected in this share of campaigns.
_TRIALS = 199  # A p-value near that level is then good to 0.015.
_FIGURES = {
    "median_s": ("Median", "s"),
    "mean_log10_s": ("Mean of log10(spread / 1 s)", ""),
    "sigma_log10": ("Sigma of log10(spread)", ""),
    "ks_distance": ("Kolmogorov-Smirnov distance", ""),
    "p_value": ("p", ""),
    "normal_p_value": ("p of a normal law", ""),
}


class Spreads(NamedTuple):
    values_s: Array
    floors_s: Array

    @property
    def under_floor(self) -> Array:
        return np.asarray(self.values_s <= self.floors_s)

    @property
    def censored_s(self) -> Array:
        return np.asarray(np.maximum(self.values_s, self.floors_s))

    def why_no_law(self) -> Notice | None:
        under, count = int(self.under_floor.sum()), len(self.values_s)
        if 2 * under > count or not self.censored_s.all():
            return Notice("spreads_under_floor", under=under, count=count)
        if count - under < FEWEST_SPREADS:
            return Notice("few_spreads", fewest=FEWEST_SPREADS)
        return None


@dataclass(frozen=True, kw_only=True)
class SpreadLaw:
    under_floor: int
    median_s: Figure
    mean_log10_s: Figure
    sigma_log10: Figure
    ks_distance: Figure
    p_value: Figure  # This is the chance of so large a distance if the law holds.
    normal_p_value: Figure  # Hashemi found a normal law in two office buildings.


def _gaussian(values: Array, floors: Array) -> Regression:
    """The regression censors from above, so it is given the values with their signs changed."""
    fit = regress(np.ones((len(values), 1)), -np.maximum(values, floors), values <= floors)
    return fit._replace(coefficients=-fit.coefficients)


def _distance(values: Array, floors: Array) -> float:
    """Returns the Kolmogorov-Smirnov distance from the fitted law, where the values are known."""
    from scipy.special import ndtr

    fit, ordered = _gaussian(values, floors), np.sort(np.maximum(values, floors))
    law = ndtr((ordered - fit.coefficients[0]) / fit.sigma)
    highest_floor = floors[values <= floors].max(initial=-np.inf)
    over = np.searchsorted(ordered, ordered, "right") / len(values) - law
    under = law - np.searchsorted(ordered, ordered, "left") / len(values)
    return float(np.max([*abs(over[ordered >= highest_floor]), *under[ordered > highest_floor]]))


def _p_value(values: Array, floors: Array) -> float:
    """A fitted law lies closer than the true one, so the distance is judged by simulation."""
    fit, rng = _gaussian(values, floors), np.random.default_rng(0)
    trials = rng.normal(fit.coefficients[0], fit.sigma, (_TRIALS, len(values)))
    distances = [_distance(each, floors) for each in trials if np.sum(each > floors) > 1]
    return float(np.mean(np.array([np.inf, *distances]) >= _distance(values, floors)))


def fit_spread_law(spreads: Spreads) -> SpreadLaw:
    under_floor = int(spreads.under_floor.sum())
    if reason := spreads.why_no_law():
        withheld = {key: Figure.of(*names, reason) for key, names in _FIGURES.items()}
        return SpreadLaw(under_floor=under_floor, **withheld)
    with np.errstate(divide="ignore"):
        logs, floors = np.log10(spreads.censored_s), np.log10(spreads.floors_s)
    fit = _gaussian(logs, floors)
    mean = float(fit.coefficients[0])
    errors = FitErrors.of(np.ones((len(logs), 1)), (mean - floors) / fit.sigma, fit, None)
    low, high = errors.interval(0, mean)
    in_medians = spreads.censored_s / 10**mean, spreads.floors_s / 10**mean
    return SpreadLaw(
        under_floor=under_floor,
        median_s=Figure(*_FIGURES["median_s"], 10**mean, (10**low, 10**high)),
        mean_log10_s=Figure(*_FIGURES["mean_log10_s"], mean, (low, high)),
        sigma_log10=Figure(*_FIGURES["sigma_log10"], fit.sigma, errors.sigma_interval),
        ks_distance=Figure(*_FIGURES["ks_distance"], _distance(logs, floors)),
        p_value=Figure(*_FIGURES["p_value"], _p_value(logs, floors)),
        normal_p_value=Figure(*_FIGURES["normal_p_value"], _p_value(*in_medians)),
    )


def rank_correlation(label: str, spreads: Spreads, others: Array) -> Figure:
    """Returns Spearman's correlation, in which all the spreads under the floor tie for last."""
    from scipy.stats import norm, spearmanr

    known = np.isfinite(others)
    spreads, others = Spreads(*(each[known] for each in spreads)), others[known]
    if reason := spreads.why_no_law():
        return Figure.of(label, "", reason)
    values = np.where(spreads.under_floor, 0, spreads.values_s)
    if not (np.ptp(values) and np.ptp(others)):
        return Figure.of(label, "", Notice("nothing_to_correlate"))
    value = float(spearmanr(values, others)[0])
    # This is Bonett and Wright's interval. Ranks that agree fully by chance would leave it no
    # width, so it is taken as if two neighbours had changed places.
    count = len(values)
    most = 1 - 12 / (count**3 - count)
    half = norm.ppf(0.975) * np.sqrt((1 + value**2 / 2) / (count - 3))
    low, high = np.tanh(np.arctanh(np.clip(value, -most, most)) + np.array([-half, half]))
    return Figure(label, "", value, (min(float(low), value), max(float(high), value)))
