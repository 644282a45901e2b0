"""The taps that hold paths, against time, over a run of any length and in bounded memory.

A long run is kept as an even sample of unbroken blocks. A slow channel needs long blocks and a fast
one close rows, and which it is shows only at the end. So there are several levels, whose rows are
the means of 1, 4, 16 and more snapshots.
"""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, float_parts, squared, to_db, widened
from .averaging import power_sum

MOST_COLUMNS = 192  # This many taps bound a row's memory.
_BLOCK_ROWS = 2048  # A block holds two of the longest Doppler segments.
_MOST_BLOCKS = 12  # They take up to 38 MB for each level.
_LEVEL_FACTOR = 4  # Each level's rows are means of this many below.
_LONGEST_MEAN = 256  # This many snapshots make the coarsest row.
_MEAN_WEIGHTS = np.full(_LEVEL_FACTOR, 1 / _LEVEL_FACTOR, np.float32)
_LONGEST_BATCH = 1024  # Taps are chosen for each batch, since paths move.
_MOST_BATCH_TAPS = 1 << 21  # Long codes get short batches, within 16 MB.
_LOOKS_PER_BATCH = 32  # So many rows show which taps are busy.
_MOST_ROWS_PER_LOOK = 8
_BUSY_DEVIATIONS = 8  # of a mean power, above the median tap's
_NEAR_CHIPS = 12  # Taps this near a busy one hold its pulse, or a faded path.
_CLAIM_DB_PER_CHIP = 3  # Its claim on them falls so fast.
_FEW_SLICES = 8
# Blocks are ranked by the fractional part of their number times this. The first in that order lie
# evenly, however many came.
_GOLDEN_RATIO = (5**0.5 - 1) / 2

# Rows may be averaged in fours while the correlation four rows apart is this much of that one row
# apart. Noise is in neither. The Doppler spread is then under 4.5% of the means' rate.
_OVERSAMPLED = 0.963
_STRONG_OVER_WEAKEST = 10  # That is judged on taps 10 dB over the weakest.
_STRONG_UNDER_PEAK = 1e-3  # They are also within 30 dB of the strongest.
_ROWS_PER_BREAK = 256  # a mean across a break is spoilt, so breaks must be rare


@dataclass(frozen=True)
class TapHistory:
    taps: Array
    is_own: Array  # marks those of the taps at which this link's paths may lie
    rows: Array  # with a column for each of the taps
    runs: Array  # rows of one number follow each other evenly in time
    segments: Array  # rows of one number have no unsampled time between them
    steps: Array  # the number of each row among all that came, kept or not
    step_s: float
    snapshots_per_row: int


class _Piece(NamedTuple):
    taps: Array
    rows: Array
    runs: Array

    def averaged(self) -> "_Piece":
        count = len(self.rows) // _LEVEL_FACTOR
        groups = self.rows[: count * _LEVEL_FACTOR].reshape(count, _LEVEL_FACTOR, len(self.taps))
        runs = self.runs[_LEVEL_FACTOR - 1 :: _LEVEL_FACTOR]
        return _Piece(self.taps, (_MEAN_WEIGHTS @ float_parts(groups)).view(np.complex64), runs)


def _joined(pieces: list[_Piece], taps: Array) -> Array:
    """A tap that a piece lacks held only noise then, and is zero."""
    rows, first = np.zeros((sum(len(each.rows) for each in pieces), len(taps)), np.complex64), 0
    for piece in pieces:
        own = np.minimum(np.searchsorted(piece.taps, taps), len(piece.taps) - 1)
        part = rows[first : first + len(piece.rows)]
        piece.rows.take(own, axis=1, out=part, mode="clip")
        part[:, piece.taps[own] != taps] = 0
        first += len(piece.rows)
    return rows


def _columns(batches: list[Array], taps: Array) -> Array:
    """Returns the given taps of all rows.

    They mostly lie side by side, and slices copy far faster.
    """
    edges = [0, *(np.flatnonzero(taps[1:] - taps[:-1] != 1) + 1), len(taps)]
    if len(edges) > _FEW_SLICES or not len(taps):
        return np.concatenate([each.take(taps, axis=1) for each in batches], dtype=np.complex64)
    rows, first = np.empty((sum(map(len, batches)), len(taps)), np.complex64), 0
    for batch in batches:
        for start, end in itertools.pairwise(edges):
            part = batch[:, taps[start] : taps[end - 1] + 1]
            rows[first : first + len(batch), start:end] = part
        first += len(batch)
    return rows


def _is_oversampled(block: list[_Piece], taps: Array) -> bool:
    rows = _joined(block, taps)
    if len(rows) < _BLOCK_ROWS // 2:  # the last one may be too short to judge
        return True
    power = squared(rows).mean(axis=0)
    weakest = power[np.all(rows != 0, axis=0)].min(initial=power.max())
    least = min(max(_STRONG_OVER_WEAKEST * weakest, _STRONG_UNDER_PEAK * power.max()), power.max())
    strong = rows[:, power >= least]
    near, far = (
        (strong[lag:] * strong[:-lag].conj()).real.mean(axis=0) for lag in (1, _LEVEL_FACTOR)
    )
    has_few_breaks = block[-1].runs[-1] - block[0].runs[0] < _BLOCK_ROWS / _ROWS_PER_BREAK
    return bool(has_few_breaks and np.all(far >= _OVERSAMPLED * np.abs(near)))


class _Level:
    def __init__(self) -> None:
        self.blocks: dict[int, list[_Piece]] = {}
        self.rows_seen = 0

    @property
    def is_whole(self) -> bool:
        return self.rows_seen <= _BLOCK_ROWS * _MOST_BLOCKS

    def add(self, piece: _Piece) -> None:
        number, row = divmod(self.rows_seen, _BLOCK_ROWS)
        self.rows_seen += len(piece.rows)
        if row == 0:
            self.blocks[number] = []
            if len(self.blocks) > _MOST_BLOCKS:
                del self.blocks[max(self.blocks, key=lambda each: (each + 0.5) * _GOLDEN_RATIO % 1)]
        if number in self.blocks:
            self.blocks[number].append(piece)

    def with_last(self, piece: _Piece) -> dict[int, list[_Piece]]:
        """Returns its blocks, with a piece that it does not keep."""
        number, row = divmod(self.rows_seen, _BLOCK_ROWS)
        is_kept = number in self.blocks or (row == 0 and len(self.blocks) < _MOST_BLOCKS)
        if not is_kept or not len(piece.rows):
            return self.blocks
        return self.blocks | {number: [*self.blocks.get(number, []), piece]}


class HistoryKeeper:
    """Keeps a TapHistory, in batches of one size, so that the stream's own cuts do not matter."""

    def __init__(self, taps: int, counted: Array | None, resolution: float, step_s: float) -> None:
        self._counted = np.ones(taps, bool) if counted is None else counted
        self._resolution, self._step_s = resolution, step_s
        self._batch, self._levels = 1, [_Level()]
        while self._batch * _LEVEL_FACTOR <= min(_LONGEST_BATCH, _MOST_BATCH_TAPS // taps):
            self._batch *= _LEVEL_FACTOR
            if self._batch <= _LONGEST_MEAN:
                self._levels.append(_Level())
        self._waiting: list[tuple[Array, Array]] = []
        self._waiting_count = self._run = self._looks = 0
        self._power_sum = np.zeros(taps)

    def add(self, responses: Array, breaks: Array) -> None:
        runs = self._run + np.cumsum(breaks)
        self._run = int(runs[-1])
        while len(responses):
            count = min(len(responses), self._batch - self._waiting_count)
            self._waiting.append((responses[:count], runs[:count]))
            self._waiting_count += count
            responses, runs = responses[count:], runs[count:]
            if self._waiting_count == self._batch:
                self._take_batch()

    def _take_batch(self) -> None:
        piece, self._power_sum, self._looks = self._waiting_piece()
        self._waiting, self._waiting_count = [], 0
        for level in self._levels:
            level.add(piece)
            piece = piece.averaged()

    def _waiting_piece(self) -> tuple[_Piece, Array, int]:
        """Returns the waiting rows, the sum of the powers looked at so far, and their number."""
        if not self._waiting:
            nothing = np.zeros(0, int)
            return (
                _Piece(nothing, np.zeros((0, 0), np.complex64), nothing),
                self._power_sum,
                self._looks,
            )
        every = min(-(-self._waiting_count // _LOOKS_PER_BATCH), _MOST_ROWS_PER_LOOK)
        first, looked = 0, []
        for responses, _ in self._waiting:
            looked.append(responses[-first % every :: every])
            first += len(responses)
        looks, recent = sum(map(len, looked)), np.sum([power_sum(each) for each in looked], axis=0)
        total, count = self._power_sum + recent, self._looks + looks
        taps = self._busiest(np.maximum(self._busy(recent, looks), self._busy(total, count)))
        rows = _columns([responses for responses, _ in self._waiting], taps)
        return _Piece(taps, rows, np.concatenate([runs for _, runs in self._waiting])), total, count

    def _busy(self, power_sum: Array, count: int) -> Array:
        """Returns the mean power of the taps that stand out, and 0 for the others."""
        median = np.partition(power_sum, len(power_sum) // 2)[len(power_sum) // 2]
        own = power_sum * self._counted
        least = min(median * (1 + _BUSY_DEVIATIONS / np.sqrt(count)), own.max())
        return np.asarray(own * (own >= least) / count)

    def _busiest(self, power: Array) -> Array:
        if len(power) <= MOST_COLUMNS:
            return np.arange(len(power))
        reach = min(int(_NEAR_CHIPS * self._resolution), len(power))
        near = np.flatnonzero(widened(power > 0, reach))
        if len(near) <= MOST_COLUMNS:
            return near
        # Each busy tap claims its neighbours on the circle, less and less with the distance.
        levels_db = to_db(np.concatenate([power[-reach:], power, power[:reach]]))
        slope_db = np.arange(len(levels_db)) * (_CLAIM_DB_PER_CHIP / self._resolution)
        from_before = np.maximum.accumulate(levels_db + slope_db) - slope_db
        from_after = np.maximum.accumulate((levels_db - slope_db)[::-1])[::-1] + slope_db
        claims_db = np.maximum(from_before, from_after)[reach:-reach]
        return np.sort(near[np.argsort(claims_db[near])[-MOST_COLUMNS:]])

    def result(self) -> TapHistory:
        last, total, count = self._waiting_piece()
        taps, per_row = self._busiest(self._busy(total, count)), 1
        blocks = self._levels[0].with_last(last)
        for below, level in itertools.pairwise(self._levels):
            if below.is_whole or not all(_is_oversampled(each, taps) for each in blocks.values()):
                break
            last, per_row = last.averaged(), per_row * _LEVEL_FACTOR
            blocks = level.with_last(last)

        pieces = [piece for block in blocks.values() for piece in block]
        sizes = [sum(len(piece.rows) for piece in block) for block in blocks.values()]
        segments = np.repeat(np.cumsum(np.diff(list(blocks), prepend=-1) > 1), sizes)
        runs = np.concatenate([piece.runs for piece in pieces]) + segments
        steps = np.concatenate(
            [
                number * _BLOCK_ROWS + np.arange(size)
                for number, size in zip(blocks, sizes, strict=True)
            ]
        )
        rows, step_s = _joined(pieces, taps), self._step_s * per_row
        return TapHistory(taps, self._counted[taps], rows, runs, segments, steps, step_s, per_row)
