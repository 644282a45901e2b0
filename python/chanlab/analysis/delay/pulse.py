"""The shape that one path has in a measured response."""

import numpy as np

from ...base.arrays import Array, bin_frequencies

_OVERSAMPLING = 16  # The pulse is tabulated at this many points a tap.
_REACH_LAGS = 128  # Its tail is negligible beyond so many chips.
_BAND_EDGE = 0.4  # A fractional delay is true up to this share of the rate.
_NEGLIGIBLE = 1e-3  # A probe with more power beyond is tapered.
_TAPER_FROM = 0.15  # The taper starts early, to keep the pulse short.
_TAPER_TO = 0.44  # It ends where interpolators fail.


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
        """Returns the pulse's values and slopes at these lags."""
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
