"""A link's transfer function, from its impulse responses.

A response is the channel convolved with the probe's pulse. So in each bin of its FFT,

    H(f) = R(f) / S(f) * exp(j 2 pi f t0),

where S is the spectrum of one path's response and t0 is the delay that counts as zero.
"""

import numpy as np

from ...base.arrays import Array, bin_frequencies
from ...probing.probe_filters import REGULARISATIONS, filters_of
from ...probing.probes import Probe

# Where the probe is weaker than this share of its usual level, dividing would mostly raise the
# noise. A root-raised-cosine probe reaches it at half the chip rate.
_BAND_EDGE = 0.5 - 1e-6
_BINS_AROUND_DC = [-4, -3, -2, -1, 1, 2, 3, 4]


def band_bins(probes: tuple[Probe, ...]) -> Array:
    """Returns the bins of the FFT in which all of the probes have power, by rising frequency."""
    has_power = np.ones(probes[0].taps, bool)
    for spectrum in (filters_of(probe).response_spectrum() for probe in probes):
        usual = np.average(spectrum, weights=spectrum)
        has_power &= spectrum >= _BAND_EDGE * np.median(spectrum[spectrum >= (1 - 1e-6) * usual])
    order = np.argsort(bin_frequencies(len(has_power)))
    return np.asarray(order[has_power[order]])


def transfer_function(
    responses: Array, probe: Probe, regularisation: float, bins: Array, zero_lag: float
) -> Array:
    """`responses` has the taps last, and may end early. `zero_lag` is t0, in taps."""
    spectrum = filters_of(probe).response_spectrum(max(regularisation, REGULARISATIONS[-1]))
    if regularisation > REGULARISATIONS[-1]:
        # The correlator removes DC and restores that bin from the empty taps. This gives it the
        # level of the bins around it, which such a filter has changed.
        spectrum[0] = spectrum[_BINS_AROUND_DC].mean()
    advance = np.exp(2j * np.pi * bin_frequencies(probe.taps)[bins] * zero_lag)
    return np.asarray(
        np.fft.fft(responses, probe.taps)[..., bins] * (advance / spectrum[bins]), np.complex64
    )
