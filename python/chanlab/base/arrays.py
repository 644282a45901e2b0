"""Array types and decibels."""

import contextlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

SPEED_OF_LIGHT_M_S = 299_792_458.0


def to_db(power: Any) -> Any:
    """Zero becomes -300 dB, so that JSON and plots stay finite. One number comes out in double
    precision, since JSON does not take the float32 that NumPy 2 would keep."""
    return 10 * np.log10(np.maximum(power, 1e-30, dtype=None if np.ndim(power) else float))


def float_parts(values: Array) -> Array:
    """Returns the real and imaginary parts in turn, along the last axis.

    It copies only if it must.
    """
    if values.dtype == np.complex64 and values.strides[-1] == values.itemsize:
        with contextlib.suppress(ValueError):  # before NumPy 1.23, no axis may have gaps
            return values.view(np.float32)
    return np.ascontiguousarray(values, np.complex64).view(np.float32)


def from_db(level_db: Any) -> Any:
    return 10 ** (level_db / 10)


def squared(values: Array) -> Array:
    power: Array = values.real**2
    power += values.imag**2
    return power


def mean_power(rows: Array) -> Array:
    """Returns the mean power of each column, in one pass and with no array of its size made."""
    parts = np.ascontiguousarray(rows, complex).view(float)
    squares = np.einsum("rc,rc->c", parts, parts)
    return np.asarray((squares[0::2] + squares[1::2]) / len(rows))


def hermitian_root(covariance: Array) -> Array:
    """Returns the square root that is the same on every machine, though the eigenvectors may not
    be.
    """
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.conj().T)


def bin_frequencies(length: int) -> Array:
    """Returns the frequencies of an FFT's bins, in cycles per sample."""
    return np.fft.fftfreq(length, 1.0)


def delay_turns(delays: Array, length: int) -> Array:
    """Returns a row for each delay, in samples: what it multiplies each bin of an FFT by."""
    # Two short tables and their products cost far less than an exponential for each bin.
    fine = int(np.sqrt(length)) + 1
    per_bin = -2j * np.pi / length * delays[:, None, None]
    coarse_bins = np.arange(0, length, fine)[:, None] - length // 2
    turns = np.exp(per_bin * coarse_bins) * np.exp(per_bin * np.arange(fine))
    return np.fft.ifftshift(turns.reshape(len(delays), -1)[:, :length], axes=1)


def near_lags(lags: Array, length: int, reach: int) -> Array:
    """Marks the taps within `reach` of any of those lags, on a circle of `length` taps."""
    return widened(np.isin(np.arange(length), np.rint(lags) % length), reach)


def widened(mask: Array, reach: int) -> Array:
    """Returns True within `reach` of where the mask is, on a circle."""
    reach = min(reach, len(mask) // 2)
    counts = np.cumsum(np.concatenate([mask[len(mask) - reach - 1 :], mask, mask[:reach]]))
    return np.asarray(counts[2 * reach + 1 :] > counts[: len(mask)])
