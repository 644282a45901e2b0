"""Filters that turn white noise into a process of a wanted spectrum."""

import numpy as np

from ...base.arrays import Array, bin_frequencies, squared

STEPS_PER_CYCLE = 8
_GRID = 1 << 15
_CHECKED_CYCLES = 10
_ALLOWED_ERROR = 0.013


def _parzen(position: Array) -> Array:
    x = np.minimum(np.abs(position), 1)
    return np.where(x < 0.5, 1 - 6 * x**2 * (1 - x), 2 * (1 - x) ** 3)


def _autocorrelation(frequencies: Array, powers: Array) -> Array:
    """Returns the autocorrelation at each step, in FFT order, of lines given in cycles per step."""
    position = frequencies * _GRID
    below = np.floor(position).astype(int)
    share = position - below
    spectrum = np.bincount(below % _GRID, powers * (1 - share), _GRID)
    spectrum += np.bincount((below + 1) % _GRID, powers * share, _GRID)
    return np.asarray(np.fft.ifft(spectrum) * (_GRID / powers.sum()))


def filter_for(autocorrelation: Array) -> Array:
    """Returns the engine's taps for a unit-power process of this autocorrelation, in FFT order."""
    droop = np.sinc(bin_frequencies(len(autocorrelation))) ** 6  # of the engine's spline
    amplitude = np.sqrt(np.maximum(np.fft.fft(autocorrelation).real, 0))
    taps: Array = np.fft.fftshift(np.fft.ifft(amplitude / droop))
    energy = np.cumsum(squared(taps))
    first, last = np.searchsorted(energy, energy[-1] * np.array([1e-7, 1 - 1e-7]))
    taps = taps[first : last + 1]
    power = np.mean(squared(np.fft.fft(taps, len(droop))) * droop**2)
    # The engine correlates where one would convolve.
    return np.asarray(np.conj(taps[::-1] / np.sqrt(power)).astype(np.complex64))


def doppler_filter(frequencies: Array, powers: Array) -> Array:
    """Designs the filter for spectral lines between -1 and 1 cycle.

    A lag window keeps the filter short and its spectrum positive. It grows until it
    leaves the first cycles alone.
    """
    wanted = _autocorrelation(frequencies / STEPS_PER_CYCLE, powers)
    cycles = bin_frequencies(_GRID) * _GRID / STEPS_PER_CYCLE
    checked = np.abs(cycles) <= _CHECKED_CYCLES
    for width in (64, 128, 256):
        windowed = wanted * _parzen(cycles / width)
        if np.abs(windowed - wanted)[checked].max() < _ALLOWED_ERROR:
            break
    return filter_for(windowed)


def exponential_filter(steps: float) -> Array:
    """Designs the filter for an autocorrelation that falls to 1/e in so many steps."""
    return filter_for(np.exp(-np.abs(bin_frequencies(_GRID)) * _GRID / steps))


def gaussian_filter(steps: float) -> Array:
    """Designs the filter for a smooth process that decorrelates in so many steps."""
    return filter_for(np.exp(-((bin_frequencies(_GRID) * _GRID / steps) ** 2)))
