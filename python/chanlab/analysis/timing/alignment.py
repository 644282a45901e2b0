"""Settles the timing of a sounding in hindsight.

While it learns, the streaming tracker wanders by a fraction of a sample, which would pass
for extra paths. Responses on one axis span fewest dimensions however they fade, so the
timing is taken that gives their covariance the least determinant. With the responses as the rows
of H, each delayed by its own shift, it minimises

    ln det(I + H* H / (rows * level)),

where directions weaker than the level count for nothing. The shifts have few free parameters: a
steady drift, how much of the tracker's wander to undo, and an offset after each gap.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, bin_frequencies, delay_turns, squared
from ...probing.probe_filters import filters_of, resolution_samples
from ...probing.probes import Probe
from ..accumulate.averaging import AveragedResponses
from ..delay.noise_floor import LEAST_MARGIN, noise_floor
from ..delay.pulse import band_edge_taper
from .run_placement import MANY_RUNS, run_placements

_MOST_TAPS = 96  # This bounds the work.
_MOST_ROWS = 1 << 15  # The log has a row for each snapshot of a run up to so many.
_FEWEST_RESPONSES = 4  # fewer can be aligned in any way
_WEAKEST_TAP = 1e-4  # against the peak; weaker ones add work and no evidence
_GUARD_CHIPS = 8  # Shifting a tap truly takes those within so many chips.
_GUARD_TAPS = 16  # It also takes an interpolator's length.
_LEVEL_FLOORS = 2  # The level is just over the noise.
_LOWEST_LEVEL = 1e-6  # It is at most 60 dB under the peak.
_COARSE_LEVEL = 0.01  # A first search here hides the fine structure, where it would stick.
_SEARCH_STEPS = 25  # This is ample for a few parameters.
_STEPS_PER_OFFSET = 0.5  # Each further one is an offset, and gets a little more.
_SETTLED_SLOPE = 1e-4  # A gentler slope moves no figure.


Cost = Callable[[Array], tuple[float, Array]]  # It gives a value and its gradient.
Minimiser = Callable[[Cost, Array, tuple[Array, Array], int, float], Array]


class Alignment(NamedTuple):
    shifts: Array  # by which to delay each kept response, in taps
    clock_offset: float | None
    # Between two gaps, a shift grows by these times a snapshot's time and its excess.
    per_time: float
    per_excess: float


# The columns of the log: a snapshot's number, how many gaps came before it, when it should have
# started by the nominal period, and how much later it did. Times are in samples.
_INDEX, _SEGMENT, _TIME, _EXCESS = range(4)


class TimingLog:
    """The timing of an even sample of the snapshots."""

    def __init__(self, length: int) -> None:
        self._length, self._stride = length, 1
        self._rows = np.zeros((0, 4))
        self._last = np.array([-1.0, 0, 0, 0])
        self._last_start: float | None = None

    def add(self, records: Array) -> None:
        starts, gaps = records["start_sample"], records["gaps"]
        clock_offsets = records["clock_offset_ppm"] * 1e-6
        steps = np.diff(starts, prepend=starts[0] if self._last_start is None else self._last_start)
        nominal = self._length * np.rint(steps / (self._length * (1 + clock_offsets)))
        changes = [np.ones(len(starts)), gaps > 0, nominal, (steps - nominal) * (gaps == 0)]
        rows = self._last + np.cumsum(np.transpose(changes), axis=0)
        self._last, self._last_start = rows[-1], float(starts[-1])
        due = rows[int(-rows[0, _INDEX]) % self._stride :: self._stride]
        self._rows = np.concatenate([self._rows, due])
        while len(self._rows) > _MOST_ROWS:
            self._rows, self._stride = self._rows[::2], 2 * self._stride

    def of_kept(self, count: int) -> Array:
        """Returns the rows of the `count` responses that a profile averager has kept."""
        return self._rows[:: self._rows_per_kept(count)]

    def _rows_per_kept(self, count: int) -> int:
        return 1 << int(np.ceil(np.log2(len(self._rows) / count) - 1e-9))

    def shifts_of(self, snapshots: Array, alignment: Alignment) -> Array:
        """Returns the shifts of the snapshots with these numbers, from the nearest kept ones'."""
        rows, count = self._rows, len(alignment.shifts)
        every = self._rows_per_kept(count)
        kept = np.arange(len(rows)) // every
        kept = np.minimum(kept + (rows[:, _SEGMENT] != rows[kept * every, _SEGMENT]), count - 1)
        since = (rows - rows[kept * every])[:, [_TIME, _EXCESS]]
        shifts = alignment.shifts[kept] + since @ [alignment.per_time, alignment.per_excess]
        return np.asarray(np.interp(snapshots, rows[:, _INDEX], shifts))


def _near(taps: Array, reach: int, length: int) -> Array:
    return np.asarray(np.unique((taps[:, None] + np.arange(-reach, reach + 1)) % length))


class _Spread:
    """The log-determinant of the strongest taps' covariance, against a shift of each row."""

    def __init__(self, responses: Array, floor: float, resolution: float) -> None:
        power = squared(responses).mean(axis=0)
        self.peak = float(power.max())
        strongest = np.argsort(power)[::-1][: _MOST_TAPS // 2]
        strong = strongest[
            power[strongest] >= min(max(LEAST_MARGIN * floor, _WEAKEST_TAP * self.peak), self.peak)
        ]
        inner = _near(strong, int(resolution / 2) + 1, len(power))
        inner = inner[np.argsort(power[inner])[-_MOST_TAPS:]]
        outer = _near(inner, int(_GUARD_CHIPS * resolution) + _GUARD_TAPS, len(power))
        self._inner = np.searchsorted(outer, inner)
        self._spectra = np.fft.fft(responses[:, outer])
        self._turn = -2j * np.pi * bin_frequencies(len(outer))

    def __call__(self, shifts: Array, level: float) -> tuple[float, Array]:
        spectra = self._spectra * delay_turns(shifts, len(self._turn))
        rows = np.fft.ifft(spectra)[:, self._inner]
        slopes = np.fft.ifft(spectra * self._turn)[:, self._inner]
        covariance = rows.conj().T @ rows / (len(rows) * level) + np.eye(rows.shape[1])
        whitened = np.linalg.solve(covariance, rows.conj().T).T
        gradient = 2 * (slopes * whitened).real.sum(axis=1) / (len(rows) * level)
        return float(np.linalg.slogdet(covariance)[1]), gradient


def _minimise(
    cost: Cost, start: Array, bounds: tuple[Array, Array], most_calls: int, settled_slope: float
) -> Array:
    from scipy.optimize import Bounds, minimize

    options = {"maxfun": most_calls, "gtol": settled_slope}
    found = minimize(
        cost, start, method="L-BFGS-B", jac=True, bounds=Bounds(*bounds), options=options
    )
    return np.asarray(found.x)


def _align(
    responses: Array, log: Array, floor: float, resolution: float, minimise: Minimiser
) -> Alignment | None:
    """`log` is from TimingLog.of_kept. None if there is too little to go on."""
    _, segment = np.unique(log[:, _SEGMENT], return_inverse=True)
    sizes = np.bincount(segment)

    def about_segment_mean(values: Array) -> Array:
        return np.asarray(values - (np.bincount(segment, values) / sizes)[segment])

    time, excess = about_segment_mean(log[:, _TIME]), about_segment_mean(log[:, _EXCESS])
    if len(responses) < _FEWEST_RESPONSES:
        return None
    # If most runs have only one response here, they tell nothing of the clock.
    tells_clock = np.count_nonzero(time) > len(time) / 2
    time, excess = time * tells_clock, excess * tells_clock
    span = np.sqrt(np.mean(time**2)) or 1.0
    slope = np.dot(time, excess) / (len(time) * span**2)
    wander = excess - slope * time
    wander_size = np.sqrt(np.mean(wander**2)) + 1e-9

    # Each free parameter is in taps: of drift, of wander undone, and of each segment's offset.
    free_segments = np.arange(1, len(sizes))
    basis = np.column_stack([-time / span, wander / wander_size, segment[:, None] == free_segments])
    spread = _Spread(responses, floor, resolution)
    level = max(_LEVEL_FLOORS * floor, _LOWEST_LEVEL * spread.peak)
    best = np.zeros(basis.shape[1])
    best[1] = min((wander_size, 0.0), key=lambda size: spread(basis[:, 1] * size, level)[0])
    lowest, highest = np.full(len(best), -resolution), np.full(len(best), resolution)
    lowest[1], highest[1] = 0, wander_size

    def cost(parameters: Array, level: float) -> tuple[float, Array]:
        value, gradient = spread(basis @ parameters, level)
        return value, gradient @ basis

    most_calls = _SEARCH_STEPS + int(_STEPS_PER_OFFSET * len(free_segments))
    for stage in sorted({max(level, _COARSE_LEVEL * spread.peak), level}, reverse=True):
        best = minimise(
            partial(cost, level=stage), best, (lowest, highest), most_calls, _SETTLED_SLOPE
        )
    if not tells_clock:
        return Alignment(basis @ best, None, 0.0, 0.0)
    drift, undone = float(best[0] / span), float(best[1] / wander_size)
    return Alignment(basis @ best, float(slope + drift), float(-drift - undone * slope), undone)


def _with_every_break(log: Array) -> Array:
    """Where most runs begin with a gap, the others may have one that was too short to see."""
    steps = np.diff(log[:, _TIME]) / np.diff(log[:, _INDEX])
    breaks = (np.diff(log[:, _SEGMENT]) > 0) | (steps > steps.min() + 0.5)
    log = log.copy()
    log[:, _SEGMENT] = np.cumsum(np.append(0, breaks))
    return log


def settle_timing(
    averaged: AveragedResponses, log: TimingLog, probe: Probe, minimise: Minimiser | None = None
) -> Alignment | None:
    """Returns None if there is too little to go on."""
    taper = band_edge_taper(filters_of(probe).response_spectrum())
    responses, rows = averaged.kept, log.of_kept(len(averaged.kept))
    if np.any(taper != 1):
        responses = np.fft.ifft(np.fft.fft(responses) * taper)
    floor = noise_floor(averaged.mean_power, averaged.snapshots)
    moves = np.zeros(len(rows))
    if len(np.unique(rows[:, _SEGMENT])) >= MANY_RUNS:
        rows = _with_every_break(rows)
        moves = run_placements(responses, rows[:, _SEGMENT], floor)
        responses = np.fft.ifft(np.fft.fft(responses) * delay_turns(moves, responses.shape[1]))
    alignment = _align(responses, rows, floor, resolution_samples(probe), minimise or _minimise)
    return alignment and alignment._replace(shifts=alignment.shifts + moves)
