"""Chooses how many paths a channel has, and what filter, by the shortest description.

The length is counted in paths:

    length = misfit / price + paths + (coefficients / 10 + 2 widening) / courses.

A path has to explain the power `price`, which noise alone would hardly give it. Every radio has a
filter, so a mild one is cheap. Its widening is the variance that it adds to a pulse, over that of
the widest ordinary filter, and a little for bending the pulse. Paths that fade along several
courses all tell of the same filter, and so share its cost.

A dense channel needs two numbers for each chip that it covers, where a path needs three.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from .path_model import ModelFitter, PathModel

MOST_PATHS = 64  # The work grows with the square of the paths.
RIVAL_MARGIN = 1.0  # A model within one path of the best might be the true one.
_MOST_RIVALS = 8  # Further ones are much like these.
FILTER_ORDERS = (8, 2, 4, 6, 12, 18)  # A sharp digital filter needs the highest.
_MANY_PATHS = 10  # Among more, only the first of those orders is tried, to bound the work.
# With these costs, a usual filter is shorter than the second path that could mimic it. One that
# mimics two equal paths 0.6 chips apart is longer.
_PER_COEFFICIENT = 0.1
_PER_WIDENING = 2
_PER_DEPARTURE = 0.15
_WIDEST_FILTER_CHIPS = 0.3  # A filter that goes with the chip rate spreads a path by less.
_WIDEST_FILTER_TAPS = 0.6  # So does one that goes with the sample rate.
_PULSE_CHIPS = 1.5  # A profile is wider than its paths by this much, at the least.
_SHORTEST_DENSE = 2.9  # Two paths and a filter are never a dense part.
_PRECISION = 0.01  # A fit has settled when a step gains less than this share of the price.
_APART_CHIPS = 4  # Paths this far apart do not overlap.


class _Candidate(NamedTuple):
    length: float
    model: PathModel


def _length(candidate: _Candidate) -> float:
    return candidate.length


def dense_length(chips: Array) -> Array:
    """Returns the lengths of dense parts whose profiles cover so many chips."""
    return np.asarray(np.maximum((chips - _PULSE_CHIPS) * 2 / 3, _SHORTEST_DENSE))


class OrderSearch:
    """Adds paths where they explain most, and drops those that no longer pay, for each filter."""

    def __init__(self, fitter: ModelFitter, lags: Array, chip: float, price: float) -> None:
        """New paths start at one of `lags`. `chip` is in taps."""
        self.fitter, self._lags, self._chip, self._price = fitter, lags, chip, price
        self._are_near = np.abs(lags[:, None] - lags) < _APART_CHIPS * chip

    def filter_length(self, model: PathModel) -> float:
        """Returns the filter's part of the description length."""
        if not len(model.coefficients):
            return 0.0
        widest = max(_WIDEST_FILTER_CHIPS * self._chip, _WIDEST_FILTER_TAPS)
        widening = abs(self.fitter.added_variance(model)) / widest**2
        # A filter can bend a pulse and not widen it. A widening bends it by about its square.
        widening += self.fitter.departure(model) * (self._chip / widest) ** 4 * _PER_DEPARTURE
        courses = len(model.lags) ** 2 / model.likeness.sum()
        own = _PER_COEFFICIENT * len(model.coefficients) + _PER_WIDENING * widening
        return float(own / courses)

    def fitted(self, lags: Array, coefficients: Array) -> PathModel:
        """Returns the model that fits best near this start."""
        return self.fitter.refine(self.fitter.solve(lags, coefficients), _PRECISION * self._price)

    def _candidate(self, lags: Array, coefficients: Array) -> _Candidate:
        model = self.fitted(lags, coefficients)
        length = model.misfit / self._price + len(lags) + self.filter_length(model)
        return _Candidate(length, model)

    def _new_lags(self, model: PathModel) -> Array:
        """Returns the best lag of each neighbourhood, best first.

        A path may pay only once the others have moved, so a third of the price will do here.
        """
        gains = self.fitter.gains_of_another_path(model, self._lags)
        is_peak = gains >= (self._are_near * gains).max(axis=1)
        peaks = np.flatnonzero(is_peak & (gains > self._price / 3))
        return np.asarray(self._lags[peaks[np.argsort(-gains[peaks])]])

    def _grown(self, model: PathModel, most_paths: float) -> Iterator[_Candidate]:
        """Yields models with more and more paths."""
        while (room := int(most_paths) - len(model.lags)) > 0:
            if not len(new := self._new_lags(model)[:room]):
                return
            grown = self._candidate(np.append(model.lags, new), model.coefficients)
            yield grown
            model = grown.model

    def _pruned(self, best: _Candidate) -> Iterator[_Candidate]:
        """Yields models with fewer and fewer paths, while that shortens them."""
        while len(best.model.lags) > 1:
            model = best.model
            fewer = self._candidate(np.delete(model.lags, model.worth.argmin()), model.coefficients)
            yield fewer
            if fewer.length > best.length:
                return
            best = fewer

    def _from(self, lags: Array, order: int, most_paths: float) -> list[_Candidate]:
        """Returns the models that are met on the way from these lags, the shortest first."""
        found = [self._candidate(lags, np.zeros(order))]
        found += self._grown(found[0].model, most_paths)
        found += self._pruned(min(found, key=_length))
        return sorted(found, key=_length)

    def models(self, chips: Array, has_filter: bool) -> list[PathModel]:
        """Returns the shortest model, and then its rivals. Each stretch covers so many `chips`."""
        nothing = self.fitter.solve(np.zeros(0), np.zeros(0))
        first = self._lags[[self.fitter.gains_of_another_path(nothing, self._lags).argmax()]]
        most_paths = min(dense_length(chips).sum() + RIVAL_MARGIN, MOST_PATHS)
        found = self._from(first, 0, most_paths)
        unfiltered = found[0].model.lags
        # A filter would have shown as paths that lie close together, and keep in step.
        are_near = np.abs(unfiltered[:, None] - unfiltered) < _APART_CHIPS * self._chip
        if has_filter and np.triu(are_near & (found[0].model.likeness > 0.5), 1).any():
            is_few = len(unfiltered) <= _MANY_PATHS
            for order in FILTER_ORDERS if is_few else FILTER_ORDERS[:1]:
                found += self._from(first, order, most_paths)
                if is_few:  # A filter that comes first can take a close path's place for good.
                    found += self._from(unfiltered, order, 0)
        found.sort(key=_length)
        longest = found[0].length + RIVAL_MARGIN
        return [each.model for each in found[: 1 + _MOST_RIVALS] if each.length <= longest]
