"""Turns sweeps, and the subcarriers of an OFDM link, into impulse responses.

A subcarrier that is missing must not count as zero, since that notch would ring over every delay.
It is estimated from the others by Wiener's method. With power p[i] at delay t[i], the correlation
of two frequencies is R(f, g) = sum(p[i] exp(-j 2 pi (f - g) t[i])). That gives the gain at every
delay, and so a sharper p, in a few passes.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, squared
from ...base.errors import refusal

FEWEST_POINTS = 16
_MOST_POINTS_TO_FILL = 4096  # Filling takes the cube of the points.
_MOST_ROWS_FOR_PRIOR = 256  # So many rows show the delay profile.
_UNEVEN_STEP = 0.05  # an axis printed with few digits is still even within this
_ON_GRID = 0.01  # A point within this share of a step is on the grid.
_MOST_DELAYS = 384  # So many at a time bound the memory.
_WIDEST_HOLE = 0.15  # of the band
_PASSES = 3  # The prior and the estimate settle in so many.
_DELAYS_PER_POINT = 2  # Paths lie between the taps too.
_PRIOR_DEPTH = 1e-6  # No delay is ruled out by over 60 dB.
_EMPTY = 10**-1.5  # a carrier that lies so far under both its neighbour and the median is unused


class SweepResponses(NamedTuple):
    responses: Array
    tap_s: float
    pulse_spectrum: Array  # of the window, in the order of an FFT
    pulse_s: float  # its RMS width
    filled_points: int


def _empty_run(power: Array, median: float) -> int:
    """Counts the first points that lie far under the one after them, as a guard band does."""
    highest = np.maximum.accumulate(power[: len(power) // 3])
    is_edge = highest < _EMPTY * np.minimum(power[1 : len(highest) + 1], median)
    return int(np.flatnonzero(is_edge).max(initial=-1)) + 1


def used_points(sweeps: Array) -> Array:
    """Returns False for the guard bands, the carriers at DC, and any that is zero throughout."""
    power = squared(sweeps).mean(axis=0)
    used, median, middle = power > 0, float(np.median(power)), len(power) // 2
    if len(power) <= _MOST_POINTS_TO_FILL:
        above, below = _empty_run(power[middle:], median), _empty_run(power[middle::-1], median)
        used[: _empty_run(power, median)] = False
        used[len(power) - _empty_run(power[::-1], median) :] = False
        used[middle : middle + above] = used[middle - below + 1 : middle + 1] = False
    return np.asarray(used)


def subcarrier_numbers(sweeps: Array) -> Array | None:
    """Numbers every bin of an FFT, by where the guard bands lie. None if they do not show."""
    count = sweeps.shape[1]
    if count < FEWEST_POINTS:
        return None
    power = squared(sweeps).mean(axis=0)
    is_empty, middle = power < _EMPTY * np.median(power), count // 2
    at_the_ends, in_the_middle = is_empty[[0, 1, -1]].all(), is_empty[middle - 1 : middle + 2].all()
    if at_the_ends == in_the_middle:  # wide channels also leave three or more out at DC
        near = np.arange(-count // 8, count // 8)
        if not at_the_ends:
            return None
        at_the_ends = is_empty[near].sum() > is_empty[middle + near].sum()
    rising = np.arange(count) - middle
    return rising if at_the_ends else np.fft.ifftshift(rising)


def _turns(places: Array, lags: Array) -> Array:
    return np.asarray(np.exp(-2j * np.pi * np.outer(places, lags)))


def _periodogram(sweeps: Array, places: Array, lags: Array) -> Array:
    windowed = sweeps * np.sin(np.pi * (places + 0.5) / (places[-1] + 1)) ** 2
    parts = np.array_split(lags, -(-len(lags) // _MOST_DELAYS))  # to bound the memory
    return np.concatenate(
        [squared(windowed @ _turns(places, -each)).mean(axis=0) for each in parts]
    )


def _wiener(sweeps: Array, places: Array, lags: Array, most_lags: int) -> tuple[float, Array]:
    """Returns how widely its power is scattered, and the weights that give each whole step."""
    prior = _periodogram(sweeps, places, lags)
    strongest = np.argsort(prior)[-most_lags:]
    turns, prior = _turns(places, lags[strongest]), prior[strongest]
    gram = turns.conj().T @ turns
    for _ in range(_PASSES):
        prior = prior / prior.max() + _PRIOR_DEPTH
        weights = np.linalg.solve(gram + np.diag(_PRIOR_DEPTH / prior), turns.conj().T).T
        prior = squared(sweeps @ weights).mean(axis=0)
    scatter = float(np.sqrt(prior).sum())
    return scatter, weights @ _turns(lags[strongest], np.arange(round(places[-1]) + 1))


def _estimated(sweeps: Array, places: Array, count: int) -> tuple[Array, int]:
    """Returns the estimate at each whole step, and how many of those were not measured.

    `places` count in steps.
    """
    lags = np.arange(_DELAYS_PER_POINT * count) / (_DELAYS_PER_POINT * count)
    few = sweeps[:: -(-len(sweeps) // _MOST_ROWS_FOR_PRIOR)]
    on_grid = np.abs(places - np.rint(places)) < _ON_GRID
    if on_grid.all():
        _, weights = _wiener(few, places, lags, _MOST_DELAYS)
    else:
        # Points off the grid tell a delay from its alias, which explains them less simply.
        around = np.concatenate([lags - 1, lags])
        peak = around[_periodogram(few, places, around).argmax()] % 1
        trials = [_wiener(few, places, lags - 0.5 + each, len(lags)) for each in (peak, peak - 1)]
        _, weights = min(trials, key=lambda each: each[0])
    filled = sweeps @ weights
    filled[:, np.rint(places[on_grid]).astype(int)] = sweeps[:, on_grid]
    return filled, count - int(on_grid.sum())


def _on_an_even_grid(sweeps: Array, frequencies_hz: Array) -> tuple[Array, float, int]:
    """Returns the sweep on an even grid, its step, and how many points were not measured."""
    steps, span_hz = np.diff(frequencies_hz), float(np.ptp(frequencies_hz))
    if steps.min() <= 0:
        twice = frequencies_hz[steps.argmin()]
        raise refusal("repeated_frequency", frequency_hz=twice)
    if np.abs(steps - steps.mean()).max() <= _UNEVEN_STEP * steps.mean():
        return sweeps, float(steps.mean()), 0
    usual = steps[np.abs(steps / np.sort(steps)[len(steps) // 2] - 1) < 0.5].mean()
    count = round(span_hz / usual) + 1
    is_patchy = steps.max() > _WIDEST_HOLE * span_hz or count > 1.5 * len(frequencies_hz)
    if is_patchy or count > _MOST_POINTS_TO_FILL:
        raise refusal("uneven_sweep", least_hz=steps.min(), most_hz=steps.max())
    places = (frequencies_hz - frequencies_hz[0]) / span_hz * (count - 1)
    filled, estimated = _estimated(sweeps, places, count)
    return filled, span_hz / (count - 1), estimated


def responses_of_sweeps(sweeps: Array, frequencies_hz: Array) -> SweepResponses:
    """Transforms sweeps through a Hann window, at two taps for each point. The frequencies rise."""
    sweeps, step_hz, filled = _on_an_even_grid(sweeps, frequencies_hz)
    count = sweeps.shape[1]
    window = np.sin(np.pi * (np.arange(count) + 0.5) / count) ** 2
    window *= 2 * count / window.sum()
    spectra = np.zeros((len(sweeps) + 1, 2 * count), complex)
    spectra[:, np.arange(count) - count // 2] = np.vstack([window, sweeps * window])
    tap_s, pulse_s = 1 / (2 * count * step_hz), 1 / (np.sqrt(3) * count * step_hz)
    return SweepResponses(np.fft.ifft(spectra[1:]), tap_s, spectra[0].real, pulse_s, filled)
