"""A recording that interferes, fitted to the channel's band and rate.

One transform of the whole recording cuts off what lies outside the band, and leaves a margin for
the engine's interpolator. The engine then reads it at any speed. So the speed is exact, a loop has
its true period, and a slow recording takes no more memory in a fast channel.
"""

import math
import weakref
from typing import NamedTuple

import numpy as np

from .... import _native
from ....base.arrays import Array, squared
from ....base.errors import refusal
from ....base.memory import check_memory
from ....base.notices import Notice
from ....scenario.interference.capture import Capture
from .bands import doublings_for

MOST_OUTSIDE_SHARE = 0.01  # This lets a recording's own noise floor be cut off.
_INTERPOLATED_EDGE = 0.4  # of its rate; the engine's interpolator is good to -70 dB within it
_RINGING_SAMPLES = 4096  # The end of a recording that plays once rings for less than this.
_BYTES_PER_POINT = 48  # Two transforms hold their input, their output and their tables.
_SAME_RATE = 1e-12


class Band(NamedTuple):
    """Frequencies from the recording's own middle."""

    low_hz: float
    high_hz: float


class Fitted(NamedTuple):
    samples: _native.SharedSamples  # with a mean power of 1
    step: float
    doublings: int
    peak: float


# The last fits of a capture are kept as long as the capture, so that a live change is quick.
_fits: "weakref.WeakKeyDictionary[Capture, dict[object, Fitted]]" = weakref.WeakKeyDictionary()
_MOST_FITS = 4


def _energy(values: Array) -> float:
    return float(squared(values).sum(dtype=float))


def _with_unit_power(samples: Array, step: float = 1.0, doublings: int = 0) -> Fitted:
    samples = samples * np.float32(math.sqrt(len(samples) / _energy(samples)))
    return Fitted(_native.SharedSamples(samples), step, doublings, float(np.abs(samples).max()))


def _bins_within(capture: Capture, band: Band, points: int) -> tuple[Array, int]:
    """Returns the spectrum within the band, and the number of its first bin.

    Real samples stand for their analytic signal, which has only the positive frequencies.
    """
    from scipy import fft

    spectrum, zero = fft.fftshift(fft.fft(capture.samples, points)), points // 2
    if capture.is_real:
        spectrum[:zero] = 0
        spectrum[zero] /= 2
    bin_hz = capture.rate_hz / points
    first = max(0, zero + math.ceil(band.low_hz / bin_hz))
    kept = spectrum[first : max(0, zero + math.ceil(band.high_hz / bin_hz))]
    whole = _energy(spectrum)
    outside = 1 - _energy(kept) / whole if whole else 1.0
    if outside > MOST_OUTSIDE_SHARE:
        raise refusal("recording_outside_band", share=outside, own_rate_hz=capture.rate_hz)
    return kept, first - zero


def _samples_of(bins: Array, first_bin: int, points: int) -> Array:
    from scipy import fft

    spectrum = np.zeros(points, np.complex64)
    spectrum[: len(bins)] = bins
    return np.asarray(fft.ifft(np.roll(spectrum, first_bin), overwrite_x=True))


def _fit(capture: Capture, band: Band, rate_hz: float, loops: bool) -> Fitted:
    from scipy.fft import next_fast_len

    is_same_rate = math.isclose(capture.rate_hz, rate_hz, rel_tol=_SAME_RATE)
    if is_same_rate and band == (-rate_hz / 2, rate_hz / 2) and not capture.is_real:
        return _with_unit_power(capture.samples)
    points = count = len(capture.samples)
    if not loops:
        ringing = math.ceil(_RINGING_SAMPLES * max(1, capture.rate_hz / rate_hz))
        points = next_fast_len(count + min(count, ringing))
    check_memory(_BYTES_PER_POINT * points, Notice("play_less_of_it"))
    bins, first_bin = _bins_within(capture, band, points)
    if is_same_rate:
        return _with_unit_power(_samples_of(bins, first_bin, points)[:count])

    edge_bins = max(abs(first_bin), abs(first_bin + len(bins)))
    new_points = next_fast_len(math.ceil(edge_bins / _INTERPOLATED_EDGE))
    samples = _samples_of(bins, first_bin, new_points)[: math.ceil(count * new_points / points)]
    bin_frequency = (
        capture.rate_hz / points / rate_hz
    )  # in cycles for each of the channel's samples
    doublings = doublings_for(edge_bins * bin_frequency)
    return _with_unit_power(samples, new_points * bin_frequency * 2**doublings, doublings)


def fitted(capture: Capture, band: Band, rate_hz: float, loops: bool) -> Fitted:
    known, asked = _fits.setdefault(capture, {}), (band, rate_hz, loops)
    if (fit := known.get(asked)) is None:
        if len(known) >= _MOST_FITS:
            known.clear()
        fit = known[asked] = _fit(capture, *asked)
    return fit
