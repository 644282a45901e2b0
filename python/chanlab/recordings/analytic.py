"""Real audio as its analytic signal, x + jH(x), which has only the positive frequencies.

A complex gain then changes the audio's level and phase, as the air does to a single-sideband
signal. The real part is the audio itself, exactly, and the power is twice the audio's.
"""

import numpy as np

from ..base.arrays import Array

POWER_RATIO = 2.0
_EDGE_HZ = 100.0  # A lower edge would hold more of a stream back.
_REJECTION_DB = 70.0  # Mirror images are this far down within the edges.
_LEAST_EDGE_RATIO = 1 / 4000  # This bounds the filter's length at a high rate.
_MOST_EDGE_RATIO = 1 / 80  # This keeps most of the band at a low one.


def _hilbert_taps(sample_rate_hz: float) -> Array:
    """Returns the ideal response under a window designed by Kaiser's formulas."""
    edge = np.clip(_EDGE_HZ / sample_rate_hz, _LEAST_EDGE_RATIO, _MOST_EDGE_RATIO)
    half = int(np.ceil((_REJECTION_DB - 8) / (2.285 * 4 * np.pi * edge) / 2))
    lags = np.arange(-half, half + 1)
    ideal = np.divide(2 / np.pi, lags, out=np.zeros(len(lags)), where=lags % 2 == 1)
    return np.asarray(ideal * np.kaiser(len(lags), 0.1102 * (_REJECTION_DB - 8.7)))


class AnalyticSignal:
    """The output is aligned with the input, so its last samples wait for finish()."""

    def __init__(self, sample_rate_hz: float, channels: int) -> None:
        self._taps = _hilbert_taps(sample_rate_hz)
        self._half = len(self._taps) // 2
        self._held = np.zeros((channels, self._half))

    def push(self, audio: Array) -> Array:
        """Takes and gives a row for each channel. Only the real part counts."""
        known = np.concatenate([self._held, audio.real], axis=1)
        count = max(0, known.shape[1] - 2 * self._half)
        self._held = known[:, count:]
        output: Array = known[:, self._half :][:, :count].astype(np.complex64)
        if count:
            size = 1 << (known.shape[1] - 1).bit_length()
            product = np.fft.rfft(known, size) * np.fft.rfft(self._taps, size)
            output.imag = np.fft.irfft(product, size)[:, 2 * self._half :][:, :count]
        return output

    def finish(self) -> Array:
        return self.push(np.zeros((len(self._held), self._half)))
