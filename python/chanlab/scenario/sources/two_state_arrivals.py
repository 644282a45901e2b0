"""The intervals between paths that come from two states, as Hashemi (1993) proposes them."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...base.errors import refusal
from ...base.records import Record, key, list_of, number, positive, required
from ..path import MOST_PATHS


@dataclass(frozen=True, kw_only=True)
class ArrivalState(Record):
    """One of the two states of the pseudo_markov model.

    It lasts for a random number of paths. Give the law of that number as mean_paths or as
    path_count_weights.

    Args:
        mean_interval_s: The mean time before each path of this state.
        shape: The shape of the intervals' Weibull law. 1 makes them exponential.
        mean_paths: The mean number of paths. The law is then geometric: the state is as likely to
            end after each path.
        path_count_weights: How likely 1, 2, 3 and more paths are, in proportion. [0, 0, 1] is
            always three.
    """

    mean_interval_s: float = required(positive(0.1, "it is in seconds: 5 ns is 5e-9"))
    shape: float = key(number(0.2, 20), 1.0)
    mean_paths: float | None = key(number(1, 1e6))
    path_count_weights: tuple[float, ...] | None = key(list_of(number(0, 1e9), 1, MOST_PATHS))

    def _check(self) -> None:
        self._at_most_one_of("mean_paths", "path_count_weights")
        if self.mean_paths is None and self.path_count_weights is None:
            raise refusal("state_without_length")
        if self.path_count_weights and not any(self.path_count_weights):
            raise refusal("weights_all_zero")

    def _path_count(self, rng: np.random.Generator) -> int:
        if self.mean_paths:
            return int(rng.geometric(1 / self.mean_paths))
        weights = np.array(self.path_count_weights)
        return 1 + int(rng.choice(len(weights), p=weights / weights.sum()))


def weibull_interval(mean_s: float, shape: float, rng: np.random.Generator) -> float:
    return float(rng.weibull(shape) * mean_s / math.gamma(1 + 1 / shape))


def pseudo_markov_intervals(
    states: tuple[ArrivalState, ...], rng: np.random.Generator
) -> Iterator[float]:
    """The states take turns. The first begins just after the path at delay 0."""
    for state in itertools.cycle(states):
        for _ in range(state._path_count(rng)):
            yield weibull_interval(state.mean_interval_s, state.shape, rng)


def gilbert_bins(start: float, end: float, path: float, rng: np.random.Generator) -> int:
    """Returns the number of bins from one path to the next, given the model's three probabilities.

    A path lies in a burst, so all intervals have one law. The bins are counted and not stepped
    through, so that rare paths take no longer to draw.
    """
    burst_bins = int(rng.geometric(path))
    gaps = int(rng.binomial(burst_bins, end))  # one may come before each of those bins
    # A gap has one bin, and one more for each time that a burst fails to start.
    return burst_bins + gaps + (int(rng.negative_binomial(gaps, start)) if gaps else 0)
