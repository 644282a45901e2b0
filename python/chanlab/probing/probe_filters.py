"""How a probe is correlated, and what one path then looks like.

With X the probe's spectrum and S that of its pulse alone, the filter is a regularised inverse:

    G = conj(X) S / (|X|^2 + r mean(|X|^2) S).

A small r leaves one path as exactly the pulse, without the code's sidelobes, but raises the noise
where X is weak. A large r gives the matched filter.
"""

import functools

import numpy as np

from ..base.arrays import Array, bin_frequencies, squared
from .probes import Probe, pulse_spectrum_of, tone_of

# From nearly the matched filter to nearly the inverse.
REGULARISATIONS = (100.0, 1.0, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
# A code whose spectrum is its pulse's to within this has one filter, since all would be alike.
_FLAT_CODE = 1e-4
_FLAT = np.ones(1)  # This equalizer changes nothing.
_CHIRP_MATCH = 0.7  # other codes of 7 chips or more stay under 0.5
_PULSE_MATCH = 0.999  # This is that of a probe that is on for a fortieth of its period.


def resolution_samples(probe: Probe) -> float:
    """Returns samples per independent lag: about one chip."""
    return float(np.mean(pulse_spectrum_of(probe) ** 2))


def band_edge(probe: Probe) -> float:
    """Returns the edge of the probe's band, in cycles per sample.

    Beyond it the probe's pulse is 60 dB down.
    """
    spectrum = pulse_spectrum_of(probe)
    return float(np.abs(bin_frequencies(len(spectrum)))[spectrum > 1e-6 * spectrum.max()].max())


class CodeFilters:
    """The correlator's filters for a probe that spans a band."""

    def __init__(self, probe: Probe) -> None:
        self._probe, self._pulse = probe, pulse_spectrum_of(probe)

    @property
    def lead_taps(self) -> int:
        """The taps kept in front of the path that the correlator locks to, for earlier ones."""
        return max(1, len(self._probe) // 8)

    def _weights(self, spectrum: Array, regularisation: float) -> Array:
        power, pulse = squared(spectrum), self._pulse
        weights = pulse / (power + regularisation * power.mean() * pulse + 1e-12 * power.mean())
        # An m-sequence's all but empty DC bin is restored by the correlator, not lost.
        gain = (np.sum(weights[1:] * power[1:]) + pulse[0]) / len(pulse)
        return np.asarray(weights / gain)

    def references(self, equalizer: Array = _FLAT) -> list[Array]:
        """Returns what the correlator may correlate with. Each gives a gain of 1 a peak of 1."""
        spectrum = np.fft.fft(self._probe.samples)
        return [
            np.fft.ifft(spectrum * equalizer.conj() * self._weights(spectrum, regularisation))
            for regularisation in self._choices
        ]

    @functools.cached_property
    def _choices(self) -> tuple[float, ...]:
        power = squared(np.fft.fft(self._probe.samples))[1:]
        pulse = self._pulse[1:] * (power.sum() / self._pulse[1:].sum())
        has_no_sidelobes = np.abs(power - pulse).max() < _FLAT_CODE * pulse.max()
        return REGULARISATIONS[-1:] if has_no_sidelobes else REGULARISATIONS

    @functools.cached_property
    def sidelobes(self) -> list[float]:
        """For each reference, the most power by which a unit path differs from the pulse."""
        if len(self._choices) == 1:
            return [0.0]
        return [
            float(squared(np.fft.ifft(self.response_spectrum(each) - self._pulse)).max())
            for each in self._choices
        ]

    def response_spectrum(self, regularisation: float = REGULARISATIONS[-1]) -> Array:
        """Returns the spectrum of one path's response, by default through the inverse filter."""
        spectrum = np.fft.fft(self._probe.samples)
        response: Array = self._weights(spectrum, regularisation) * squared(spectrum)
        response[0] = self._pulse[0]
        return response

    def _find_chirp_lag(self) -> int:
        spectrum, length = np.fft.fft(self._probe.samples), len(self._probe)
        match = np.abs(np.fft.ifft(np.roll(spectrum, 1) * spectrum.conj())) * length
        if match.max() < _CHIRP_MATCH * squared(spectrum).sum():
            return 0
        return min(int(match.argmax()), length - int(match.argmax()))

    @functools.cached_property
    def chirp_lag(self) -> int:
        """The delay in taps that a carrier offset of one period rate looks like, or else 0."""
        return self._find_chirp_lag()


class CwFilters(CodeFilters):
    """A CW probe is correlated with itself. Its response is a gain, and then a sample of noise."""

    @property
    def lead_taps(self) -> int:
        return 0

    @functools.cached_property
    def sidelobes(self) -> list[float]:
        return [0.0]

    def references(self, equalizer: Array = _FLAT) -> list[Array]:
        samples = self._probe.samples
        return [samples * equalizer[0].conj() / squared(samples).sum()]

    def response_spectrum(self, regularisation: float = REGULARISATIONS[-1]) -> Array:
        return np.ones(2)

    def _find_chirp_lag(self) -> int:
        return 0


@functools.lru_cache(maxsize=8)
def filters_of(probe: Probe) -> CodeFilters:
    return CwFilters(probe) if tone_of(probe) else CodeFilters(probe)


def is_chirp(probe: Probe) -> bool:
    return filters_of(probe).chirp_lag > resolution_samples(probe) / 2


def hides_period_rates(probe: Probe) -> bool:
    """Tells whether carrier offsets a period rate apart look alike, as to a chirp or a pulse."""
    power = squared(probe.samples)
    turned = power @ np.exp(2j * np.pi * bin_frequencies(len(power)))
    return is_chirp(probe) or bool(abs(turned) > _PULSE_MATCH * power.sum())
