"""The mean power of responses, and an even sample of them, in bounded memory."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, float_parts

MOST_KEPT = 256
_MOST_KEPT_TAPS = 1 << 20  # Long responses are kept in smaller numbers, within 8 MB.
_FEWEST_KEPT = 8  # Fewer would not show fading.
# Sums in float32 are four times as fast, and over so few rows they are good to 0.0001 dB.
_ROWS_PER_SUM = 128


class AveragedResponses(NamedTuple):
    snapshots: int
    mean_power: Array  # of each tap, over all snapshots
    kept: Array  # an even sample of the complex responses, whose phases the path fit needs


def power_sum(responses: Array) -> Array:
    parts = float_parts(responses)
    total = np.zeros(responses.shape[1])
    for first in range(0, len(parts), _ROWS_PER_SUM):
        rows = parts[first : first + _ROWS_PER_SUM]
        squares = np.einsum("st,st->t", rows, rows)
        total += squares[0::2] + squares[1::2]
    return total


class ResponseAverager:
    """Averages the power, and keeps every 2^k-th response, with the least k that leaves room."""

    def __init__(self, taps: int) -> None:
        room = min(MOST_KEPT, max(_FEWEST_KEPT, _MOST_KEPT_TAPS // taps))
        self._kept = np.zeros((room + room % 2, taps), np.complex64)
        self._count, self._stride = 0, 1
        self._power_sum = np.zeros(taps)

    @property
    def _kept_count(self) -> int:
        return -(-self._count // self._stride)

    def add(self, responses: Array, known_sum: Array | None = None) -> None:
        """`responses` has shape (snapshots, taps). `known_sum` stands for their `power_sum`."""
        self._power_sum += power_sum(responses) if known_sum is None else known_sum
        while self._count + len(responses) > len(self._kept) * self._stride:
            self._kept[: len(self._kept) // 2] = self._kept[::2]
            self._stride *= 2
        due = responses[-self._count % self._stride :: self._stride]
        self._kept[self._kept_count : self._kept_count + len(due)] = due
        self._count += len(responses)

    def result(self) -> AveragedResponses:
        kept = self._kept[: self._kept_count].copy()
        return AveragedResponses(self._count, self._power_sum / self._count, kept)
