"""The levels at one end of a link: their recent course, and the values that were clipped."""

import math
import time
from collections.abc import Sequence

import numpy as np

from ....base.arrays import Array, to_db
from ....emulator.link_view import Level

SPAN_S = 10.0
_READING_S = 0.3  # A read-out is over this much signal, as a sound engineer's meter is.
_MOST_LEVELS = 1000  # They are 10 ms each.
_CLIPPING_SHOWN_S = 2.0  # Even one clipped value shows for long enough to be seen.


class Meter:
    def __init__(self, sample_rate_hz: float) -> None:
        self._rate_hz = sample_rate_hz
        self._table = np.zeros((0, 5))  # It has a row for each Level.
        self.clipped_values = 0
        self._clipped_at_s = -math.inf

    def take(self, levels: Sequence[Level]) -> None:
        if not levels:
            return
        if len(self._table) and levels[0].first_sample < self._table[-1, 0]:
            self._table = self._table[:0]  # The flowgraph was started again.
        added = np.array(levels[-_MOST_LEVELS:], float)
        self._table = np.concatenate([self._table, added])[-_MOST_LEVELS:]
        if clipped := sum(level.clipped_values for level in levels):
            self.clipped_values += clipped
            self._clipped_at_s = time.monotonic()

    @property
    def is_clipping(self) -> bool:
        return time.monotonic() < self._clipped_at_s + _CLIPPING_SHOWN_S

    def _ages_s(self) -> Array:
        ends = self._table[:, 0] + self._table[:, 1]
        return np.asarray((ends - ends[-1:]) / self._rate_hz)

    def course(self) -> tuple[Array, Array, Array]:
        """Returns times, which end at 0, and the power and the peak in dB of the full scale."""
        _, _, powers, peaks, _ = self._table.T
        return self._ages_s(), to_db(powers), to_db(peaks**2)

    def reading(self) -> tuple[float, float] | None:
        """Returns the latest power, and the square of the latest peak."""
        _, samples, powers, peaks, _ = self._table[self._ages_s() > -_READING_S].T
        if not samples.any():
            return None
        return float(np.average(powers, weights=samples)), float(peaks.max() ** 2)
