"""A Blackman window over the probe's band.

Its sidelobes are 58 dB down, so one path is one peak at any threshold.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, bin_frequencies

BAND_EDGE = 1e-3  # The band ends where the probe is 30 dB down.
_HIGHEST_FREQUENCY = 0.47  # No radio or interpolator delays truly beyond this.
_SURELY_IN_BAND = (0.1, 0.9)  # A hole between these shares of the power is no edge.


class Band(NamedTuple):
    """The probe's band, in cycles per sample."""

    lowest: float
    highest: float

    @classmethod
    def of(cls, spectrum: Array) -> "Band":
        frequencies = np.fft.fftshift(bin_frequencies(len(spectrum)))
        levels = np.fft.fftshift(spectrum)
        first, last = np.searchsorted(np.cumsum(levels) / levels.sum(), _SURELY_IN_BAND)
        empty = frequencies[levels < BAND_EDGE * levels.max()]
        below, above = empty[empty < frequencies[first]], empty[empty > frequencies[last]]
        return cls(below.max(initial=-_HIGHEST_FREQUENCY), above.min(initial=_HIGHEST_FREQUENCY))

    @property
    def width(self) -> float:
        return self.highest - self.lowest

    def window(self, length: int) -> Array:
        """Returns the window for each bin of an FFT. Its mean is 1, so a path keeps its peak."""
        angle = 2 * np.pi * np.clip((bin_frequencies(length) - self.lowest) / self.width, 0, 1)
        window = np.maximum(0.42 - 0.5 * np.cos(angle) + 0.08 * np.cos(2 * angle), 0)
        return np.asarray(window / window.mean())


def taper_weights(spectrum: Array) -> Array:
    """Returns weights for the bins of a response that turn its pulse into the window's."""
    doubt = (BAND_EDGE * spectrum.max()) ** 2
    weights = Band.of(spectrum).window(len(spectrum)) * spectrum / (spectrum**2 + doubt)
    return np.asarray(weights / np.mean(weights * spectrum))
