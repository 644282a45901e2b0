"""How the residuals of a path-loss fit are correlated.

Two readings a lag r apart have the correlation share * exp(-r / length). That is Gudmundson's law,
and 1 - share is what each reading has for itself, such as fast fading. The length and the share are
judged by their restricted likelihood, which allows for the part of the shadowing that the fitted
line took. It is worked out as Vecchia does: the readings are taken in a random order, and each is
predicted from the nearest of those before it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

CHI_SQUARED_95 = 3.841  # Twice a log-likelihood ratio stays under this in 95% of runs.
_SEED = 0  # One table must always give one result.
_NEIGHBOURS = 10  # More hardly improve the prediction.
_GROWTH = 1.2  # The earlier readings are indexed anew each time that they grow by this factor.
_MOST_PER_GROWTH = 80  # So the work grows with the logarithm of the count, and every scale is seen.
_MOST_PAIRED = 1500  # A sum over all pairs is estimated from the pairs of so many readings.
_STEPS_PER_OCTAVE = 12  # The likelihood is smooth, and is interpolated between octaves of length.
_SHARES = 1 / (1 + np.exp(-np.arange(-4, 12, 0.25)))  # These run from 0.02 to all but 1.
_TELLING_ODDS = 3  # Evidence counts from this Bayes factor, as on Jeffreys's scale.


class Axis(NamedTuple):
    """One way to tell how far apart two readings are."""

    name: str
    places: Array  # There is a row of coordinates for each reading.


class Residuals(NamedTuple):
    design: Array
    values: Array
    kept_variance: float  # This share of the variance shows in the known readings.


@dataclass(frozen=True)
class Correlation:
    """The likelihood of each length (in rows) and each share (in columns)."""

    axis: Axis
    octaves: Array  # These are the lengths at which it was worked out, each twice the last.
    log_ratios: Array  # These are against independent readings.
    variances: Array  # These are the residuals' variance, if that length and share are right.
    freedom: int
    kept_variance: float = 1

    @property
    def lengths(self) -> Array:
        return np.asarray(np.exp(_between(np.log(self.octaves))))

    @property
    def weights(self) -> Array:
        """The probability of each length and share, if all were equally likely beforehand."""
        weights = np.exp(self.log_ratios - self.log_ratios.max())
        return np.asarray(weights / weights.sum())

    @property
    def evidence(self) -> float:
        """The logarithm of the Bayes factor against independent readings."""
        from scipy.special import logsumexp

        # Beforehand, every share is as likely as any other.
        prior = np.gradient(_SHARES) / len(self.log_ratios)
        return float(logsumexp(self.log_ratios, b=prior))

    def uncensored(self, kept_variance: float) -> "Correlation":
        """Allows for known readings that show only this share of the variance.

        Censoring hides the deep shadows, and keeps the change from one reading to the next. That
        change goes with the variance over the length, so both grow alike.
        """
        octaves, variances = self.octaves / kept_variance, self.variances / kept_variance
        return replace(self, octaves=octaves, variances=variances, kept_variance=kept_variance)

    @property
    def plausible_lengths(self) -> Array:
        """Tells which lengths lie within the 95% interval, or next to it."""
        profile = self.log_ratios.max(axis=1)
        within = 2 * (profile.max() - profile) <= CHI_SQUARED_95
        return np.asarray(np.convolve(within, np.ones(3), "same") > 0)

    def covariance_sum(self, factors: Array, power: int) -> Array:
        """Returns the sum of f[i] f[j] correlation^power over all pairs of different readings.

        The result has one value for each length, share and column of `factors`.
        """
        from scipy.spatial.distance import cdist

        # A few readings near the transmitter weigh the most, so the sample favours them.
        sizes = np.sqrt(np.sum(factors**2 / (np.sum(factors**2, axis=0) + 1e-300), axis=1))
        chances = np.minimum(_MOST_PAIRED * sizes / sizes.sum() + (len(sizes) <= _MOST_PAIRED), 1)
        chosen = np.random.default_rng(_SEED).random(len(sizes)) < chances
        places, factors = self.axis.places[chosen], factors[chosen] / chances[chosen, None]
        kernel, sums = np.exp(-power * cdist(places, places) / self.octaves[-1]), []
        np.fill_diagonal(kernel, 0)
        for _ in self.octaves:
            sums.append(np.sum(factors * (kernel @ factors), axis=0))
            kernel *= kernel
        by_length = _between(np.array(sums[::-1]))
        return np.asarray(by_length[:, None] * _SHARES[:, None] ** power)


def _between(by_octave: Array) -> Array:
    from scipy.interpolate import CubicSpline

    last = len(by_octave) - 1
    steps = np.linspace(0, last, last * _STEPS_PER_OCTAVE + 1)
    return np.asarray(CubicSpline(np.arange(last + 1), by_octave)(steps))


def _predictors(places: Array) -> tuple[Array, Array, Array]:
    """Returns the readings to predict, the nearest earlier ones of each, and the lags to those.

    A lag is infinite where there are too few earlier readings.
    """
    from scipy.spatial import cKDTree

    targets, lags = [np.zeros(1, int)], [np.full((1, _NEIGHBOURS), np.inf)]
    nearest, start = [np.zeros((1, _NEIGHBOURS), int)], 1
    while start < len(places):
        end = min(max(start + 1, int(start * _GROWTH)), len(places))
        targets.append(np.arange(start, end)[:_MOST_PER_GROWTH])
        tree = cKDTree(places[:start], balanced_tree=False)
        apart, found = tree.query(places[targets[-1]], _NEIGHBOURS)
        lags.append(apart)
        nearest.append(found)
        start = end
    return np.concatenate(targets), np.concatenate(nearest), np.concatenate(lags)


def _octaves(places: Array, lags: Array) -> Array:
    """Returns lengths from well under the readings' spacing to beyond their whole extent."""
    extent = float(np.linalg.norm(np.ptp(places, axis=0)))
    closest = np.where(lags > 0, lags, np.inf).min(axis=1)
    spacing = np.quantile(closest[np.isfinite(closest)], 0.1) if np.isfinite(closest).any() else 0
    shortest = max(spacing, extent / len(places) ** 2) / 4
    return np.asarray(shortest * 2.0 ** np.arange(np.ceil(np.log2(extent / shortest)) + 1))


class _Whitened(NamedTuple):
    """What is left of some columns after prediction, for each octave of length and each share."""

    octaves: Array
    products: Array
    log_determinants: Array
    independent_products: Array
    predicted: int

    @classmethod
    def of(cls, places: Array, columns: Array) -> "_Whitened":
        targets, nearest, lags = _predictors(places)
        around, is_there = places[nearest], np.isfinite(lags)
        among = np.linalg.norm(around[:, :, None] - around[:, None], axis=-1)
        among[~(is_there[:, :, None] & is_there[:, None])] = np.inf
        own, beside, shares = columns[targets], columns[nearest], _SHARES[:, None]
        octaves, products, log_determinants = _octaves(places, lags), [], []
        for length in octaves:
            # One decomposition serves every share.
            levels, vectors = np.linalg.eigh(np.exp(-among / length))
            towards = shares * (np.exp(-lags / length)[:, None] @ vectors)
            weights = towards / (shares * levels[:, None] + 1 - shares)
            left = 1 - np.sum(weights * towards, axis=-1)
            errors = own[:, None] - weights @ (vectors.transpose(0, 2, 1) @ beside)
            errors = (errors / np.sqrt(left)[..., None]).transpose(1, 0, 2)
            products.append(errors.transpose(0, 2, 1) @ errors)
            log_determinants.append(np.log(left).sum(axis=0))
        return cls(octaves, np.array(products), np.array(log_determinants), own.T @ own, len(own))

    def correlation(self, axis: Axis, columns: slice) -> Correlation:
        """The last of `columns` holds the residuals, and the others hold the design."""
        freedom = self.predicted - (columns.stop - columns.start - 1)

        def likelihood(products: Array) -> tuple[Array, Array]:
            part = products[..., columns, columns]
            # The ridge keeps a column that the others explain from making this singular.
            factor = np.linalg.cholesky(part + np.eye(part.shape[-1]) * (1e-10 * part + 1e-12))
            logs = np.log(np.diagonal(factor, axis1=-2, axis2=-1))
            return -logs[..., :-1].sum(axis=-1) - freedom * logs[..., -1], 2 * logs[..., -1]

        fitted, log_squares = likelihood(self.products)
        ratios = fitted - self.log_determinants / 2 - likelihood(self.independent_products)[0]
        variances = np.exp(_between(log_squares)) / freedom
        return Correlation(axis, self.octaves, _between(ratios), variances, freedom)


def correlations(
    axes: Sequence[Axis], known: Array, models: Sequence[Residuals]
) -> list[Correlation | None]:
    """Returns the correlation of each model's residuals, or None if they seem independent.

    Only the `known` readings count. A correlation need only be likelier than none, since to miss
    it makes the intervals wrong. A later axis must be clearly likelier than an earlier one.
    """
    rows = np.random.default_rng(_SEED).permutation(np.flatnonzero(known))
    columns = np.column_stack([part for model in models for part in (model.design, model.values)])[
        rows
    ]
    ends = np.cumsum([0, *(model.design.shape[1] + 1 for model in models)])
    best: list[Correlation | None] = [None] * len(models)
    to_beat = np.zeros(len(models))
    for axis in axes:
        if not np.ptp(axis.places[rows], axis=0).any():
            continue
        whitened = _Whitened.of(axis.places[rows], columns)
        for index, model in enumerate(models):
            found = whitened.correlation(axis, slice(ends[index], ends[index + 1]))
            if found.evidence > to_beat[index]:
                best[index] = found.uncensored(model.kept_variance)
                to_beat[index] = found.evidence + np.log(_TELLING_ODDS)
    return best
