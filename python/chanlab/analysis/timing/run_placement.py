"""Places many short runs on one delay axis, by the profile that most of them have.

After a gap, the tracker places a run by its paths. While they fade it does so only to a tap, and it
can take one path for another. In hindsight, the median profile shows where each run belongs.
"""

import numpy as np

from ...base.arrays import Array, bin_frequencies, squared

MANY_RUNS = 12  # the median of fewer is no steadier than the tracker's own profile
_PATH_FLOORS = 10
# A run whose channel is truly another fits nowhere as well as this, and stays.
_STILL_TYPICAL = 4
_POINTS_PER_TAP = 4  # A parabola through such points finds the peak.
_PASSES = 3  # The median profile settles in so many.


def _run_powers(spectra: Array, runs: Array, shifts: Array, points: int) -> Array:
    """Returns the mean profile of each run, once it is delayed by its shift."""
    frequencies = bin_frequencies(spectra.shape[1])
    padded = np.zeros((len(spectra), spectra.shape[1] * points), complex)
    bins = np.rint(frequencies * spectra.shape[1]).astype(int)
    padded[:, bins] = spectra * np.exp(-2j * np.pi * np.outer(shifts[runs], frequencies)) * points
    firsts = np.flatnonzero(np.diff(runs, prepend=-1))
    return np.asarray(
        np.add.reduceat(squared(np.fft.ifft(padded)), firsts) / np.bincount(runs)[:, None]
    )


def _matches(rows: Array, pattern: Array) -> Array:
    """Returns the sum of each row times the pattern, for each delay of the row."""
    return np.asarray(np.fft.irfft(np.fft.rfft(rows).conj() * np.fft.rfft(pattern), len(pattern)))


def _whole_moves(powers: Array, floor: float) -> Array:
    """Under Rayleigh fading, the likeliest place has the least power over the usual, tap by tap."""
    usual = np.median(powers, axis=0)
    usual = np.max([np.roll(usual, by) for by in (-1, 0, 1)], axis=0) + floor
    costs = _matches(powers * (powers > _PATH_FLOORS * floor), 1 / usual)
    typical, least = np.median(costs[:, 0]), costs.min(axis=1)
    is_misplaced = (costs[:, 0] > least + typical) & (least < _STILL_TYPICAL * typical)
    return np.asarray(bin_frequencies(len(usual))[costs.argmin(axis=1)] * len(usual) * is_misplaced)


def _fine_moves(powers: Array) -> Array:
    """Returns the moves to the peak of the match with the mean profile, within a tap."""
    offsets = np.arange(-_POINTS_PER_TAP - 1, _POINTS_PER_TAP + 2)
    matches = _matches(powers, powers.mean(axis=0))[:, offsets]
    best = matches[:, 1:-1].argmax(axis=1) + 1
    before, top, after = (matches[np.arange(len(best)), best + by] for by in (-1, 0, 1))
    fraction = (after - before) / (2 * np.maximum(2 * top - before - after, 1e-300))
    return np.asarray((offsets[best] + np.clip(fraction, -1, 1)) / _POINTS_PER_TAP)


def run_placements(responses: Array, segments: Array, floor: float) -> Array:
    """Returns the taps by which to delay each response. `segments` number their runs, in order."""
    runs, spectra = np.unique(segments, return_inverse=True)[1], np.fft.fft(responses)
    shifts = np.zeros(runs[-1] + 1)
    for _ in range(_PASSES):
        shifts += _whole_moves(_run_powers(spectra, runs, shifts, 1), floor)
        shifts += _fine_moves(_run_powers(spectra, runs, shifts, _POINTS_PER_TAP))
    return np.asarray(shifts[runs] - np.median(shifts))
