"""The mean power of responses, and an even sample of them, in bounded memory."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

MOST_KEPT = 256
# Long responses are kept in smaller numbers, down to the fewest that still show fading.
_MOST_KEPT_TAPS, _FEWEST_KEPT = 1 << 20, 8


class AveragedResponses(NamedTuple):
    snapshots: int
    mean_power: Array  # of each tap, over all snapshots
    kept: Array  # an even sample of the complex responses, whose phases the path fit needs


class ResponseAverager:
    """It keeps every 2^k-th response, with the least k that leaves room."""

    def __init__(self, taps: int) -> None:
        room = min(MOST_KEPT, max(_FEWEST_KEPT, _MOST_KEPT_TAPS // taps))
        self._room = room + room % 2
        self._count, self._stride = 0, 1
        self._power_sum = np.zeros(taps)
        self._kept = np.zeros((0, taps), np.complex64)

    def add(self, responses: Array) -> None:
        """`responses` has shape (snapshots, taps)."""
        parts = np.ascontiguousarray(responses, np.complex64).view(np.float32)
        squares = np.square(parts).sum(axis=0, dtype=float)
        self._power_sum += squares[0::2] + squares[1::2]

        first_due = -self._count % self._stride
        self._count += len(responses)
        if first_due < len(responses):
            self._kept = np.concatenate([self._kept, responses[first_due :: self._stride]])
        while len(self._kept) > self._room:
            self._kept, self._stride = self._kept[::2], 2 * self._stride

    def result(self) -> AveragedResponses:
        return AveragedResponses(self._count, self._power_sum / self._count, self._kept)
