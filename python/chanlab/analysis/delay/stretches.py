"""The stretches of a response that hold anything, cut out and joined.

Through the window a pulse is short, so the joined taps are the same channel with the empty delays
left out. The work of a fit then follows the paths, and not the length of the code.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, bin_frequencies, widened
from .cleaned_responses import CleanedResponses
from .tapered_profile import TaperedProfile
from .window import BAND_EDGE, taper_weights

_GUARD_CHIPS = 4  # A stretch reaches this far beyond its threshold, to hold all of its pulses.


class JoinedSpectra(NamedTuple):
    """The bins of the joined taps that lie within the window. Lags fitted to them are places."""

    frequencies: Array
    window: Array
    spectra: Array  # a row for each response
    noise: Array  # the power in each bin

    @property
    def covariance(self) -> Array:
        return np.asarray(self.spectra.T @ self.spectra.conj() / len(self.spectra))


class Stretches:
    """A lag counts taps of the response, and a place counts the joined ones."""

    def __init__(self, lags: Array, length: int, chip: float) -> None:
        """`lags` are those that reach the threshold, in order."""
        self._length, self._middle = length, (lags[0] + lags[-1]) / 2
        is_busy = np.zeros(length, bool)
        is_busy[np.floor(lags).astype(int) % length] = True
        taps = np.flatnonzero(widened(is_busy, int(np.ceil(_GUARD_CHIPS * chip))))
        # The joined taps start after the widest gap, so that no stretch is cut in two.
        self.taps = np.roll(taps, -1 - np.diff(taps, append=taps[0] + length).argmax())
        self._numbers = np.cumsum(np.diff(self.taps, prepend=self.taps[0] - 1) % length > 1)
        self._place_of_tap = np.zeros(length, int)
        self._place_of_tap[self.taps] = np.arange(len(taps))

    def __len__(self) -> int:
        return int(self._numbers[-1]) + 1

    def places(self, lags: Array) -> Array:
        taps, fractions = np.divmod(lags, 1)
        return np.asarray(self._place_of_tap[taps.astype(int) % self._length] + fractions)

    def lags(self, places: Array) -> Array:
        whole, fractions = np.divmod(places, 1)
        earliest = self._middle - self._length / 2
        lags = self.taps[whole.astype(int) % len(self.taps)] + fractions
        return np.asarray((lags - earliest) % self._length + earliest)

    def numbers(self, places: Array) -> Array:
        """Returns the number of the stretch in which each place lies."""
        return np.asarray(self._numbers[np.floor(places).astype(int) % len(self.taps)])

    def joined(self, cleaned: CleanedResponses, tapered: TaperedProfile) -> JoinedSpectra:
        """Returns the spectra of the joined taps of those responses."""
        count, pulse = len(self.taps), cleaned.pulse_spectrum
        window, frequencies = tapered.band.window(count), bin_frequencies(count)
        bins = window > 0
        responses = cleaned.responses(taper_weights(pulse))[:, self.taps].astype(complex)
        spectra = np.fft.fft(responses)[:, bins] / np.linalg.norm(window)
        # The noise was white before the probe's spectrum was divided out.
        sent = np.interp(frequencies, bin_frequencies(self._length), pulse, period=1)
        noise = (window**2 / np.maximum(sent, BAND_EDGE * sent.max()))[bins]
        noise *= tapered.floor * count**2 / (noise.sum() * np.sum(window**2))
        return JoinedSpectra(frequencies[bins], window[bins], spectra, noise)

    def noise_covariance(self, cleaned: CleanedResponses, tapered: TaperedProfile) -> Array:
        """Returns the covariance of the noise in those bins.

        The cuts leak a little of it between bins, which is much at the window's weak edges.
        """
        count, pulse = len(self.taps), cleaned.pulse_spectrum
        window, by_lag = tapered.band.window(count), np.fft.ifft(taper_weights(pulse) ** 2 * pulse)
        of_taps = by_lag[self.taps[:, None] - self.taps] * tapered.floor / by_lag[0].real
        of_bins = np.fft.ifft(np.fft.fft(of_taps, axis=0), axis=1) * count / np.sum(window**2)
        return np.asarray(of_bins[np.ix_(window > 0, window > 0)])
