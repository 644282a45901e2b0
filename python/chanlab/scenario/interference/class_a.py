"""Middleton's class A model of impulsive noise.

Impulses start at random, and the number m that overlap is a Poisson variable of mean A. The noise
is then complex Gaussian, with (m / A + G) / (1 + G) times its mean power. G is the Gaussian ratio.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, to_db
from ...base.errors import refusal

LEAST_INDEX = 1e-6  # Rarer impulses would each be over 60 dB above the mean.
MOST_INDEX = 10.0  # The noise is then all but Gaussian.
_MOST_OVERLAPPING = 50  # Even at MOST_INDEX, more have a chance under 1e-19.


class ClassA(NamedTuple):
    impulsive_index: float
    gaussian_ratio: float

    def _states(self) -> tuple[Array, Array]:
        """Returns the chance of each number of impulses, and the RMS amplitude that it gives."""
        counts, index = np.arange(_MOST_OVERLAPPING + 1), self.impulsive_index
        chances = math.exp(-index) * np.cumprod(np.append(1, index / counts[1:]))
        powers = (counts / index + self.gaussian_ratio) / (1 + self.gaussian_ratio)
        return chances, np.sqrt(powers)

    @property
    def vd_db(self) -> float:
        """The voltage deviation, which is the envelope's RMS over its mean."""
        chances, amplitudes = self._states()
        mean_envelope = math.sqrt(math.pi) / 2 * float(chances @ amplitudes)
        return -float(to_db(mean_envelope**2))

    def equally_peaked_amplitude(self, sigmas: float) -> float:
        """Returns the RMS of Gaussian noise whose peaks of so many sigmas are as rare as its own.

        That is for a mean power of 1.
        """
        from scipy.optimize import brentq
        from scipy.special import erfc

        chances, amplitudes = self._states()
        chances, amplitudes = chances[amplitudes > 0], amplitudes[amplitudes > 0]
        limit = sigmas / math.sqrt(2)

        def excess_chance(amplitude: float) -> float:
            return float(chances @ erfc(limit * amplitude / amplitudes) - erfc(limit))

        return float(brentq(excess_chance, 0, amplitudes[-1]))


@functools.lru_cache
def with_voltage_deviation(vd_db: float, gaussian_ratio: float) -> ClassA:
    """The deviation falls steadily as the index rises, so there is one answer."""
    from scipy.optimize import brentq

    most_db = ClassA(LEAST_INDEX, gaussian_ratio).vd_db
    if vd_db > most_db:
        raise refusal(
            "vd_out_of_reach",
            vd_db=vd_db,
            gaussian_ratio=gaussian_ratio,
            most_db=math.floor(100 * most_db) / 100,
        )

    def excess_db(log_index: float) -> float:
        return ClassA(math.exp(log_index), gaussian_ratio).vd_db - vd_db

    log_index = brentq(excess_db, math.log(LEAST_INDEX), math.log(MOST_INDEX))
    return ClassA(math.exp(log_index), gaussian_ratio)
