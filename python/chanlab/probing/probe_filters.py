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
REGULARISATIONS = (100.0, 1.0, 0.1, 1e-2, 1e-3, 1e-6)
# A code whose spectrum is its pulse's to within this has one filter, since all would be alike.
_FLAT_CODE = 1e-4
_CHIRP_MATCH = 0.7  # other codes of 7 chips or more stay under 0.5


def resolution_samples(probe: Probe) -> float:
    """Samples per independent lag: about one chip."""
    return float(np.mean(pulse_spectrum_of(probe) ** 2))


def band_edge(probe: Probe) -> float:
    """In cycles per sample. Beyond it the probe's pulse is 60 dB down."""
    spectrum = pulse_spectrum_of(probe)
    return float(np.abs(bin_frequencies(len(spectrum)))[spectrum > 1e-6 * spectrum.max()].max())


def lead_taps(probe: Probe) -> int:
    """Taps kept in front of the path that the correlator locks to, for earlier ones."""
    return 0 if tone_of(probe) else max(1, len(probe) // 8)


def _weights(probe: Probe, spectrum: Array, regularisation: float) -> Array:
    power, pulse = squared(spectrum), pulse_spectrum_of(probe)
    weights = pulse / (power + regularisation * power.mean() * pulse + 1e-12 * power.mean())
    # An m-sequence's all but empty DC bin is restored by the correlator, not lost.
    gain = (np.sum(weights[1:] * power[1:]) + pulse[0]) / len(pulse)
    return np.asarray(weights / gain)


def references(probe: Probe, equalizer: Array | None = None) -> list[Array]:
    """What the correlator may correlate with. Each gives a path of gain 1 a peak of 1."""
    equalizer = np.ones(1) if equalizer is None else equalizer
    if tone_of(probe):
        return [probe.samples * equalizer[0].conj() / squared(probe.samples).sum()]
    spectrum = np.fft.fft(probe.samples)
    power = squared(spectrum)[1:]
    pulse = pulse_spectrum_of(probe)[1:] * (power.sum() / pulse_spectrum_of(probe)[1:].sum())
    has_no_sidelobes = np.abs(power - pulse).max() < _FLAT_CODE * pulse.max()
    return [
        np.fft.ifft(spectrum * equalizer.conj() * _weights(probe, spectrum, regularisation))
        for regularisation in REGULARISATIONS[-1 if has_no_sidelobes else 0 :]
    ]


def response_spectrum(probe: Probe, regularisation: float = REGULARISATIONS[-1]) -> Array:
    """The spectrum of one path's response, by default through the inverse filter."""
    if tone_of(probe):
        return np.ones(2)
    spectrum = np.fft.fft(probe.samples)
    response: Array = _weights(probe, spectrum, regularisation) * squared(spectrum)
    response[0] = pulse_spectrum_of(probe)[0]
    return response


@functools.lru_cache(maxsize=8)
def chirp_lag(probe: Probe) -> int:
    """The delay in taps that a carrier offset of one period rate looks like; 0 for most probes."""
    spectrum = np.fft.fft(probe.samples)
    match = np.abs(np.fft.ifft(np.roll(spectrum, 1) * spectrum.conj())) * len(probe)
    if tone_of(probe) or match.max() < _CHIRP_MATCH * squared(spectrum).sum():
        return 0
    return min(int(match.argmax()), len(probe) - int(match.argmax()))


def is_chirp(probe: Probe) -> bool:
    return chirp_lag(probe) > resolution_samples(probe) / 2
