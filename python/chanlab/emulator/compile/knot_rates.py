"""How fast the paths' gains change, which sets how often the engine computes them.

A line between knots misses a gain by the square of its frequency, and a parabola by the cube. So
over a spectrum the errors go by its fourth and its sixth moment. Frequencies are per sample.
"""

from typing import NamedTuple

import numpy as np

from ... import _native
from ...base.arrays import Array

# Parabolas lie this many times as far apart as lines. Counting a change of unknown smoothness so
# many times over keeps them as close as lines would be.
_PARABOLA_WIDENING = 4
_LEAST_COSTLY_FREQUENCY = 4e-6  # below it, knots cost less than turning the output would
_WORTHWHILE_SHARE = 0.7


class Spectrum:
    """Lines of a scattered or a direct part, with powers that add up to 1.

    Thousands of paths may share one, so it keeps its moments.
    """

    def __init__(self, frequencies: Array, powers: Array) -> None:
        self._frequencies, self._powers = frequencies, powers
        self.centre = float(np.sum(frequencies * powers))
        self._moments: dict[tuple[int, float], float] = {}

    def moment(self, order: int, about: float) -> float:
        if (order, about) not in self._moments:
            squares = np.square(self._frequencies - about)
            product = self._powers * squares * squares
            total = np.sum(product if order == 4 else product * squares)
            self._moments[order, about] = float(total ** (1 / order))
        return self._moments[order, about]


class Variation(NamedTuple):
    """How one path's gain varies. `other` is the highest frequency that is not in its spectra."""

    spectra: list[Spectrum]
    other: float

    def moment(self, order: int, about: float) -> float:
        return max(spectrum.moment(order, about) for spectrum in self.spectra)


def _common_frequency(variations: list[Variation]) -> float:
    """Returns the shift to apply after the paths, or 0 where that would save little."""
    centres = [spectrum.centre for each in variations for spectrum in each.spectra]
    middle = (min(centres) + max(centres)) / 2
    if abs(middle) < (1 - _WORTHWHILE_SHARE) * _LEAST_COSTLY_FREQUENCY:
        return 0.0
    plain, shifted = (
        max(each.moment(4, about) + each.other for each in variations) for about in (0, middle)
    )
    return middle if plain > _LEAST_COSTLY_FREQUENCY and shifted < _WORTHWHILE_SHARE * plain else 0


def set_paths(
    line: _native.LineSpec, paths: list[tuple[_native.PathSpec, Variation]], shared: float
) -> None:
    """`shared` is the highest frequency of what changes all paths alike, such as shadowing."""
    variations = [each._replace(other=each.other + shared) for _, each in paths]
    line.common_frequency = common = _common_frequency(variations)
    for (spec, _), each in zip(paths, variations, strict=True):
        spec.highest_frequency = each.moment(4, common) + each.other
        spec.parabola_frequency = each.moment(6, common) + _PARABOLA_WIDENING * each.other
    line.paths = [spec for spec, _ in paths]
