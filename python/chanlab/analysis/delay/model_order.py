"""Chooses how many paths and filter coefficients a channel has, or that it is dense.

The criterion is the description length, in units of one path:

    length = misfit / price + paths + coefficients / (3 courses).

A path is three numbers, and has to explain the power `price`, which noise alone would hardly give
it. A coefficient is one number, and paths that fade along several courses share it. A dense
channel needs two numbers for each chip that it covers, so its length is 2/3 of those chips.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from .path_model import ModelFitter, PathModel

MOST_PATHS = 64  # The work grows with the square of the paths.
FILTER_ORDERS = (2, 4, 6, 8, 12)
_MOST_FOR_SECOND_START = 8
NUMBERS_PER_PATH = 3
_NUMBERS_PER_CHIP = 2
_PER_COEFFICIENT = 0.1
_FILTER_WIDTH_CHIPS = 0.3  # Ordinary filters spread a path by under this.
_FILTER_WIDTH_TAPS = 0.6  # Those that go with the sample rate may reach this.
RIVAL_MARGIN = 1.0  # A model within one path of the best might be the true one.
_PRECISION = 0.01  # A fit has settled when a step gains less than this share of the price.
_APART_CHIPS = 4  # Paths this far apart do not overlap, so they can be added in one round.


class Candidate(NamedTuple):
    length: float
    model: PathModel


def _length(candidate: Candidate) -> float:
    return candidate.length


def dense_length(chips: Array) -> Array:
    return np.asarray(np.maximum((chips - 1.5) * _NUMBERS_PER_CHIP / NUMBERS_PER_PATH, 2.9))


def filter_width(chip: float) -> float:
    """Returns by how many taps an ordinary filter may spread a path. `chip` is in taps."""
    return max(_FILTER_WIDTH_CHIPS * chip, _FILTER_WIDTH_TAPS)


class OrderSearch:
    """Adds paths where they explain most, for one order of the filter after another."""

    def __init__(self, fitter: ModelFitter, lags: Array, chip: float, price: float) -> None:
        """New paths start at one of `lags`. `chip` is in taps."""
        self._fitter, self._lags, self._chip, self._price = fitter, lags, chip, price
        self._are_near = np.abs(lags[:, None] - lags) < _APART_CHIPS * chip

    def filter_length(self, model: PathModel) -> float:
        """Returns the filter's part of the description length."""
        sizes = np.sqrt(np.abs(model.powers)) + 1e-150
        likeness = np.minimum(squared(model.covariance / np.outer(sizes, sizes)), 1)
        courses = len(sizes) ** 2 / max(likeness.sum(), len(sizes))
        widening = abs(self._fitter.added_variance(model)) / filter_width(self._chip) ** 2
        return float((len(model.coefficients) * _PER_COEFFICIENT + 2 * widening) / courses)

    def _fitted(self, lags: Array, coefficients: Array) -> Candidate:
        fitter = self._fitter
        model = fitter.refine(fitter.solve(lags, coefficients), _PRECISION * self._price)
        return Candidate(model.misfit / self._price + len(lags) + self.filter_length(model), model)

    def _new_lags(self, model: PathModel) -> Array:
        gains = self._fitter.gains_of_another_path(model, self._lags)
        is_peak = gains >= (self._are_near * gains).max(axis=1)
        peaks = np.flatnonzero(is_peak & (gains > self._price / NUMBERS_PER_PATH))
        return np.asarray(self._lags[peaks[np.argsort(-gains[peaks])]])

    def _grown(self, start: Candidate, most_paths: float) -> Iterator[Candidate]:
        """Yields models with more and more paths."""
        model = start.model
        while (room := int(most_paths) - len(model.lags)) > 0:
            if not len(new := self._new_lags(model)[:room]):
                return
            grown = self._fitted(np.append(model.lags, new), model.coefficients)
            yield grown
            model = grown.model

    def _pruned(self, best: Candidate) -> Iterator[Candidate]:
        """Yields models with fewer and fewer paths, while that shortens them."""
        while len(best.model.lags) > 1:
            model = best.model
            fewer = self._fitted(np.delete(model.lags, model.worth.argmin()), model.coefficients)
            yield fewer
            if fewer.length > best.length:
                return
            best = fewer

    def _from(self, lags: Array, order: int, most_paths: float) -> list[Candidate]:
        """Returns the models that are met on the way from these lags, the shortest first."""
        found = [self._fitted(lags, np.zeros(order))]
        found += self._grown(found[0], most_paths)
        found += self._pruned(min(found, key=_length))
        return sorted(found, key=_length)

    def candidates(self, orders: tuple[int, ...], chips: Array) -> list[Candidate]:
        """Returns the shortest model, and then its rivals. Each stretch covers so many `chips`."""
        nothing = self._fitter.solve(np.zeros(0), np.zeros(0))
        first = self._lags[[self._fitter.gains_of_another_path(nothing, self._lags).argmax()]]
        most_paths = min(dense_length(chips).sum() + RIVAL_MARGIN, MOST_PATHS)
        found = self._from(first, 0, most_paths)
        unfiltered = found[0].model.lags
        for order in orders:
            found += self._from(first, order, most_paths)
            # A filter that comes first can take the place of a close path, and never let go.
            if 1 < len(unfiltered) <= _MOST_FOR_SECOND_START:
                found += self._from(unfiltered, order, 0)
        found.sort(key=_length)
        return [each for each in found if each.length <= found[0].length + RIVAL_MARGIN]
