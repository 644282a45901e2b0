"""The shape that one path has in a measured response."""

import numpy as np

from ...base.arrays import Array, bin_frequencies

# The pulse is tabulated at 16 points a tap, out to 128 chips, where its tail is negligible.
_OVERSAMPLING, _REACH_LAGS = 16, 128
# As shares of the sample rate. A fractional delay is true only up to the edge, so a probe with
# power beyond it (within 30 dB) is tapered. The taper is gentle, to keep the pulse short.
_BAND_EDGE, _NEGLIGIBLE = 0.4, 1e-3
_TAPER_FROM, _TAPER_TO = 0.15, 0.44


def band_edge_taper(spectrum: Array) -> Array:
    """Weights that drop the band's edges, where no radio or interpolator delays truly."""
    frequency = np.abs(bin_frequencies(len(spectrum)))
    if spectrum[frequency > _BAND_EDGE].max(initial=0) < _NEGLIGIBLE * spectrum.max():
        return np.ones(len(spectrum))
    position = np.clip((frequency - _TAPER_FROM) / (_TAPER_TO - _TAPER_FROM), 0, 1)
    return np.asarray(np.cos(np.pi / 2 * position) ** 2)


class Pulse:
    """The periodic pulse of a spectrum, at any fractional lag."""

    def __init__(self, spectrum: Array) -> None:
        self.period = len(spectrum)
        self.peak = float(spectrum.mean())
        self.energy = float(np.mean(spectrum**2))
        self.resolution = self.energy / self.peak**2
        self._reach = min(self.period, int(2 * _REACH_LAGS * self.resolution)) / 2
        size = int(2 * self._reach)
        lags = np.round(bin_frequencies(size) * size).astype(int)
        padded = np.zeros(size * _OVERSAMPLING, complex)
        padded[lags] = np.fft.fft(np.fft.ifft(spectrum)[lags]) * _OVERSAMPLING
        radians_per_sample = 2j * np.pi * bin_frequencies(len(padded)) * _OVERSAMPLING
        self._values = np.fft.ifft(padded)
        self._slopes = np.fft.ifft(padded * radians_per_sample)

    def at(self, lags: Array) -> tuple[Array, Array]:
        """Its values and slopes."""
        lags = (lags + self.period / 2) % self.period - self.period / 2
        inside = np.abs(lags) <= self._reach
        position = lags[inside] * _OVERSAMPLING
        below = np.floor(position).astype(int)
        share = position - below
        below, above = below % len(self._values), (below + 1) % len(self._values)
        slope, change = self._slopes[below], self._slopes[above] - self._slopes[below]
        values, slopes = np.zeros((2, *np.shape(lags)), complex)
        values[inside] = self._values[below] + share * (slope + share * change / 2) / _OVERSAMPLING
        slopes[inside] = slope + share * change
        return values, slopes
