"""Doppler spectra and their moments.

A spectrum S(f) is the mean of |FFT|^2 over overlapping Hann-windowed segments (Welch's method).
The shift is its mean frequency, and the spread is its RMS width less the window's own:

    spread^2 = sum(S (f - shift)^2) / sum(S) - bin^2 / 3.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, bin_frequencies, squared
from ..delay.noise_floor import noise_floor, noise_margin

_SHORTEST_SEGMENT = 16  # A shorter segment shows no spectrum.
_LONGEST_SEGMENT = 1024  # Longer ones would only add work.
_SEGMENTS_PER_RUN = 3  # This trades resolution for some averaging.
_FEWEST_RUNS = 5  # So many runs give the averaging by themselves.
_SHARE_OF_RUN = 0.6  # Three segments then fill a run of the usual length.
_LEFT_OUT = 0.2
# Segments start a third of their length apart, and so about two in three count as independent.
_HOPS_PER_SEGMENT = 3
_HANN_VARIANCE = 1 / 3  # in bins squared
# What lies 50 dB under the peak is the window's leakage.
_LEAKAGE = 1e-5
_FEW_BINS = 0.02  # If fewer bins stand out, the floor may be the spectrum itself.
_LOW_PEAK = 10  # It is, if they are under 10 dB over it.
_EDGE_SHARES = (0.01, 0.99)  # The maximum is half the width between these shares.
_MOST_SPREADS = 3  # No usual spectrum reaches further, so that is noise.


class Spectra(NamedTuple):
    """A column for each series, which sums to its power."""

    frequencies_hz: Array
    power: Array
    averages: int


class DopplerMoments(NamedTuple):
    shift_hz: float
    spread_hz: float  # RMS, about the shift
    max_hz: float  # half the width that holds 98% of the power


def _segment_size(run_lengths: Array) -> int | None:
    lengths = np.sort(run_lengths[run_lengths >= _SHORTEST_SEGMENT])
    if not len(lengths):
        return None
    size = lengths[-1] / _SEGMENTS_PER_RUN
    if len(lengths) >= _FEWEST_RUNS:
        size = max(size, _SHARE_OF_RUN * lengths[-_FEWEST_RUNS])
    # One long run must not speak for all, so segments fit into the runs that hold most of the rows.
    usual = lengths[np.cumsum(lengths) > _LEFT_OUT * lengths.sum()][0]
    return int(np.clip(min(size, usual), _SHORTEST_SEGMENT, _LONGEST_SEGMENT))


def doppler_spectra(series: Array, runs: Array, step_s: float) -> Spectra | None:
    """Estimates spectra by Welch's method within unbroken runs, or returns None if they are too
    short.
    """
    edges = np.flatnonzero(np.diff(runs, prepend=-1, append=-1))
    size = _segment_size(np.diff(edges))
    if size is None:
        return None
    window = np.sin(np.pi * (np.arange(size) + 0.5) / size)[:, None] ** 2
    starts = [
        start
        for first, end in itertools.pairwise(edges)
        for start in range(first, end - size + 1, size // _HOPS_PER_SEGMENT)
    ]
    power = np.zeros((size, series.shape[1]))
    for start in starts:
        power += squared(np.fft.fft(series[start : start + size] * window, axis=0))
    power /= len(starts) * size * np.sum(window**2)
    frequencies = np.fft.fftshift(bin_frequencies(size)) / step_s
    return Spectra(
        frequencies, np.fft.fftshift(power, axes=0), max(1, len(starts) * 2 // _HOPS_PER_SEGMENT)
    )


def above_noise(power: Array, averages: int) -> Array:
    """Returns a spectrum less its noise, and zero outside the band where it shows."""
    floor = noise_floor(power, averages)
    least = min(
        max(floor * noise_margin(averages, len(power)), _LEAKAGE * power.max()), power.max()
    )
    if np.mean(power > least) < _FEW_BINS and power.max() < _LOW_PEAK * floor:
        return power
    first, last = np.flatnonzero(power >= least)[[0, -1]]
    clean = np.zeros(len(power))
    clean[first : last + 1] = np.maximum(power[first : last + 1] - floor, 1e-300)
    return clean


def moments(frequencies_hz: Array, power: Array) -> DopplerMoments:
    bin_hz = frequencies_hz[1] - frequencies_hz[0]
    shift = float(np.average(frequencies_hz, weights=power))
    variance = np.average((frequencies_hz - shift) ** 2, weights=power) - _HANN_VARIANCE * bin_hz**2
    low, high = np.interp(_EDGE_SHARES, np.cumsum(power) / power.sum(), frequencies_hz)
    half_width = max(0.0, float((high - low) / 2 - bin_hz))
    spread = float(np.sqrt(max(variance, 0)))
    return DopplerMoments(shift, spread, min(half_width, _MOST_SPREADS * spread))
