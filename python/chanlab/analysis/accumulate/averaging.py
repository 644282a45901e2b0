"""The mean power of responses, and an even sample of them, in bounded memory."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, float_parts

MOST_KEPT = 256
_MOST_KEPT_TAPS = 1 << 20  # Long responses are kept in smaller numbers, within 24 MB.
_FEWEST_KEPT = 8  # Fewer would not show fading.
# Sums in float32 are four times as fast, and over so few rows they are good to 0.0001 dB.
_ROWS_PER_SUM = 128


class AveragedResponses(NamedTuple):
    snapshots: int
    mean_power: Array  # of each tap, over all snapshots
    kept: Array  # an even sample of the complex responses, whose phases the path fit needs
    # For each kept response, the one before and the one after. Beside a break, both are itself.
    neighbours: Array | None = None
    periods: int = 1  # that each response is the mean of
    carrier_offset: float = 0.0  # that was taken out, in cycles per sample
    regularisation: float = 0.0  # of the correlator's filter, if it had a choice
    transmitter_shift: int = 0  # by which the responses were rolled back, in taps

    def within(self, window: Array) -> "AveragedResponses":
        """Returns it with zeros in the responses' taps outside that mask."""
        neighbours = None if self.neighbours is None else self.neighbours * window
        return self._replace(kept=self.kept * window, neighbours=neighbours)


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
        # The planes hold the responses before the kept ones, those after, and the kept ones.
        self._kept = np.zeros((3, room + room % 2, taps), np.complex64)
        self._count, self._stride = 0, 1
        self._power_sum = np.zeros(taps)
        # A response's neighbours are known once the next has come, so the last two wait here.
        self._last = np.zeros((2, taps), np.complex64)
        self._last_follows = False

    @property
    def _kept_count(self) -> int:
        return -(-self._count // self._stride)

    def add(
        self, responses: Array, known_sum: Array | None = None, breaks: Array | None = None
    ) -> None:
        """`responses` has shape (snapshots, taps). `known_sum` stands for their `power_sum`.

        `breaks` marks those that do not follow the one before. Without it, none does.
        """
        self._power_sum += power_sum(responses) if known_sum is None else known_sum
        room = self._kept.shape[1]
        while self._count + len(responses) > room * self._stride:
            self._kept[:, : room // 2] = self._kept[:, ::2]
            self._stride *= 2
        due = responses[-self._count % self._stride :: self._stride]
        self._kept[:, self._kept_count : self._kept_count + len(due)] = due
        if breaks is not None:
            self._add_neighbours(responses, ~breaks)
        self._count += len(responses)

    def _add_neighbours(self, responses: Array, follows: Array) -> None:
        """Row -1 stands for the last response of the batch before."""
        for row in range((1 - self._count) % self._stride - 1, len(responses) - 1, self._stride):
            if follows[row + 1] and (follows[row] if row >= 0 else self._last_follows):
                place = (self._count + row) // self._stride
                self._kept[0, place] = responses[row - 1] if row > 0 else self._last[row + 1]
                self._kept[1, place] = responses[row + 1]
        self._last = np.concatenate([self._last, responses[-2:]])[-2:]
        self._last_follows = bool(follows[-1])

    def result(self) -> AveragedResponses:
        planes = self._kept[:, : self._kept_count].copy()
        return AveragedResponses(self._count, self._power_sum / self._count, planes[2], planes[:2])
