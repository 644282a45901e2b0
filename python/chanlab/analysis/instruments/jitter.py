"""Rows of responses that each start at a delay and a phase of their own, as packet radios give.

Take each tap as Gaussian, with the mean profile P as its power. A row h is then likeliest at the
shift s that makes sum(|h[k + s]|^2 / P[k]) least. That holds for fading rows too, since it keeps
power out of the empty taps, and does not chase the strongest. P and the shifts are found in turn.
The shifts raise the log-likelihood of a row by the fall in sum(log P), which is next to nothing
for rows that are in step.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, bin_frequencies, squared

_UPSAMPLING = 4  # Power has twice the band, and its peak lies between taps.
_PASSES = 5  # The shifts settle in so many.
_BLOCK_VALUES = 1 << 18  # Rows are worked on in blocks of 4 MB.
_MOST_TRIAL_ROWS = 256  # So many rows show whether there is jitter.
_DEPTH = 1e-3  # taps further under the peak count as empty
_LEAST_GAIN = 2.0  # Fading rows in step gain about one nat by chance.
_CHANCE_GAIN_PER_TAP = 1.0  # They gain more if there are only a few.
_LEAST_STEP_TAPS = 0.1  # a path that only moves steadily has no jitter
_TURNED_SHARE = 0.1  # Turning leaves this much of a difference in phase alone.
_LEAST_DIFFERENCE = 0.2  # Fading leaves this much at least.
_SMOOTH = 0.8  # A phase that changes so smoothly is Doppler.
_FEWEST_ROWS_FOR_PHASE = 8


class Jitter(NamedTuple):
    shifts: Array | None  # how late each row is, in taps
    phases: Array | None  # of each row once it is shifted, in radians
    drift: float = 0.0  # in taps, if the delay changes steadily, which is left in


def _blocks(rows: Array) -> Iterator[Array]:
    size = max(1, _BLOCK_VALUES // rows.shape[1])
    return (rows[start : start + size] for start in range(0, len(rows), size))


def shifted(rows: Array, shifts: Array) -> Array:
    """Moves the rows earlier by so many taps. Rows without phases move by whole taps."""
    count = rows.shape[1]
    if not np.iscomplexobj(rows):
        taps = (np.arange(count) + np.rint(shifts).astype(int)[:, None]) % count
        return np.take_along_axis(rows, taps, axis=1)
    turns = np.exp(2j * np.pi * np.outer(shifts, bin_frequencies(count)))
    return np.asarray(np.fft.ifft(np.fft.fft(rows) * turns))


def _fine_powers(rows: Array) -> Array:
    """Returns the powers between the taps too, with one energy in every row."""
    from scipy.signal import resample

    if np.iscomplexobj(rows):
        rows = resample(rows, _UPSAMPLING * rows.shape[1], axis=1)
    power = squared(rows)
    return np.asarray(power / (power.sum(axis=1, keepdims=True) + 1e-300))


def _best_shifts(rows: Array, weights: Array) -> Array:
    """Finds where each row's sum with the weights is largest, to a fraction of a step."""
    count = rows.shape[1]
    sums = np.fft.irfft(np.fft.rfft(rows) * np.fft.rfft(weights).conj(), count)
    best = sums.argmax(axis=1)
    before, at, after = (sums[np.arange(len(rows)), (best + step) % count] for step in (-1, 0, 1))
    return np.asarray(best + (after - before) / (2 * np.maximum(2 * at - before - after, 1e-300)))


def _floored(powers: Array) -> Array:
    profile = powers.mean(axis=0)
    return np.asarray(profile + _DEPTH * profile.max())


def _aligned_profile(powers: Array) -> Array:
    """A first guess lays each row's envelope on the others'."""
    envelopes = np.sqrt(powers)
    template = envelopes[envelopes.max(axis=1).argmax()]
    for _ in range(_PASSES):
        shifts = _best_shifts(envelopes, template)
        template = shifted(envelopes, shifts).mean(axis=0)
    for _ in range(_PASSES):
        shifts = _best_shifts(powers, -1 / _floored(shifted(powers, shifts)))
    return _floored(shifted(powers, shifts))


def _gain(powers: Array, aligned: Array, steps_per_tap: int) -> float:
    """Returns the gain beyond what so few rows would gain by chance."""
    plain = powers.mean(axis=0) + _DEPTH * aligned.max() / (1 + _DEPTH)  # on the same floor
    occupied = np.sum(aligned > 2 * np.median(aligned)) / steps_per_tap
    chance = _CHANCE_GAIN_PER_TAP * np.sqrt(occupied / len(powers))
    return float(np.log(plain / aligned).sum() / steps_per_tap - chance)


def _delay_shifts(rows: Array, is_certain: bool) -> Array | None:
    """Returns how late each row is against the others, in taps. None if they are in step."""
    count = rows.shape[1]
    trial_rows = max(2, min(_MOST_TRIAL_ROWS, 4 * _BLOCK_VALUES // count))
    powers = _fine_powers(rows[:: -(-len(rows) // trial_rows)])
    steps_per_tap, aligned = powers.shape[1] // count, _aligned_profile(powers)
    if not is_certain and _gain(powers, aligned, steps_per_tap) < _LEAST_GAIN:
        return None
    steps = np.concatenate(
        [_best_shifts(_fine_powers(each), -1 / aligned) for each in _blocks(rows)]
    )
    # The peak is put on a tap, where a sharp pulse shows the fewest sidelobes.
    peak = _best_shifts(aligned[None], np.eye(1, len(aligned))[0]) if steps_per_tap > 1 else 0
    places = (steps + peak) / steps_per_tap
    middle = np.angle(np.exp(2j * np.pi * places / count).sum()) * count / (2 * np.pi)
    shifts = (places - round(middle) + count / 2) % count - count / 2
    return np.asarray(shifts)


def _phases(rows: Array, is_certain: bool) -> Array | None:
    """Returns the phase of each row against the first. None if they are in step."""
    if not np.iscomplexobj(rows) or (len(rows) < _FEWEST_ROWS_FOR_PHASE and not is_certain):
        return None
    power = squared(rows).mean(axis=0)
    strong = rows[:, power > power.max() / 10]  # the rest would only add noise
    steps = (strong[1:] * strong[:-1].conj()).sum(axis=1)
    phases: Array = np.concatenate([[0], np.cumsum(np.angle(steps))])
    if is_certain:
        return phases
    energy = squared(strong[1:]).sum() / 2 + squared(strong[:-1]).sum() / 2
    difference, once_turned = 1 - abs(steps.sum()) / energy, 1 - np.abs(steps).sum() / energy
    bends = steps[1:] * steps[:-1].conj()
    is_smooth = abs(bends.sum()) > _SMOOTH * np.abs(bends).sum()
    is_jitter = difference > _LEAST_DIFFERENCE and once_turned < _TURNED_SHARE * difference
    return phases if is_jitter and not is_smooth else None


def aligned_rows(rows: Array, is_certain: bool) -> tuple[Array, Jitter]:
    """With `is_certain` they are aligned even if they seem to be in step."""
    shifts, drift = _delay_shifts(rows, is_certain), 0.0
    if shifts is not None and not is_certain and _is_steady(shifts):
        drift = float(np.ptp(shifts))
        shifts = None
    if shifts is not None:
        rows = shifted(rows, shifts)
    # A radio whose timing jitters seldom keeps its phase, so then that must be seen to hold.
    is_lost = shifts is not None and not _keeps_phase(rows)
    if (phases := _phases(rows, is_certain or is_lost)) is not None:
        rows = rows * np.exp(-1j * phases)[:, None]
    return rows, Jitter(shifts, phases, drift)


def _is_steady(shifts: Array) -> bool:
    return len(shifts) > 2 and bool(np.std(np.diff(shifts)) < _LEAST_STEP_TAPS)


def _keeps_phase(rows: Array) -> bool:
    steps = (rows[1:] * rows[:-1].conj()).sum(axis=1)
    return bool(abs(steps.sum()) > _SMOOTH * np.abs(steps).sum())
