"""A link's gain: the received power, less noise, over the probe's.

A response has the spectrum R = H S, where S is the pulse's and also the probe's power spectrum. So

    gain = sum(|H|^2 S) / sum(S) = sum(|R|^2 / S) / sum(S).

The sum is taken over taps, so that those which hold only noise can be left out.
"""

import numpy as np

from ...base.arrays import Array, bin_frequencies, mean_power, near_lags, squared, widened
from ...probing.probe_filters import filters_of
from ...probing.probes import Probe, pulse_spectrum_of
from .cleaned_responses import CleanedResponses
from .sidelobes import PULSE_CHIPS
from .transforms import to_responses, to_spectra

# Beyond this the sounder's own interpolator loses power, by how the samples happen to fall.
_HIGHEST_FREQUENCY = 0.475
_EMPTY_BIN = 1e-3  # it keeps the division from raising noise where the probe has no power
_TAIL_CHIPS = 8  # they hold all of a pulse but 0.01 dB


def total_gain(cleaned: CleanedResponses, path_lags: Array) -> float:
    spectrum = cleaned.pulse_spectrum
    in_band = np.abs(bin_frequencies(cleaned.length)) <= _HIGHEST_FREQUENCY
    weights = in_band * np.sqrt(spectrum) / (spectrum + _EMPTY_BIN * spectrum.max())
    filtered = cleaned.levels(weights)
    occupied = filtered.power > filtered.noise_level
    occupied[np.round(path_lags).astype(int) % cleaned.length] = True
    reach = int(np.ceil(_TAIL_CHIPS * cleaned.pulse.resolution))
    taps = np.flatnonzero(widened(occupied, reach) & (filtered.power > 0))
    of_kept = float(np.sum(filtered.power[taps] - filtered.floor))
    of_all, kept = (
        float(np.sum(each[taps] - cleaned.floor))
        for each in (cleaned.averaged.mean_power, cleaned.kept_power)
    )
    scale = of_all / kept if min(of_all, kept) > 0 else 1.0
    return max(of_kept * scale / float(np.mean((weights * spectrum) ** 2)), filtered.floor / 100)


def _channel_near(cleaned: CleanedResponses, probe: Probe, path_lags: Array, chips: float) -> Array:
    """Returns the power gain in each bin, from the taps within so many chips of a path."""
    pulse = pulse_spectrum_of(probe)
    near = near_lags(path_lags, cleaned.length, int(np.ceil(chips * cleaned.pulse.resolution)))
    measured = mean_power(to_spectra(to_responses(cleaned.spectra) * near))
    return np.asarray(measured / (pulse + _EMPTY_BIN * pulse.max()) ** 2)


def gain_correction(cleaned: CleanedResponses, probe: Probe, path_lags: Array) -> float:
    """Returns the gain for the spectrum that was truly sent, over what `total_gain` gives.

    A Gold code's spectrum is uneven, so a room passes more or less of it than of its pulse's. And
    the band's very edges, which cannot be measured, are most like the bins just inside them.
    """
    pulse, correction = pulse_spectrum_of(probe), 1.0
    beyond = np.abs(bin_frequencies(cleaned.length)) - _HIGHEST_FREQUENCY
    in_band, is_inner_edge = beyond <= 0, (beyond <= 0) & (beyond > _HIGHEST_FREQUENCY - 0.5)

    def against_pulse(sent: Array, bins: Array, chips: float) -> float:
        channel = _channel_near(cleaned, probe, path_lags, chips)[bins]
        as_sent, as_pulse = (np.average(channel, weights=each[bins]) for each in (sent, pulse))
        return float(as_sent / as_pulse)

    if len(filters_of(probe).sidelobes) > 1:
        # The noise is strongest where the code is weakest, so few taps are taken. Those cannot show
        # the channel in the pulse's skirts.
        is_strong = in_band & (pulse >= np.average(pulse, weights=pulse) / 2)
        correction *= against_pulse(squared(np.fft.fft(probe.samples)), is_strong, PULSE_CHIPS)
    if (lost := pulse[~in_band].sum()) > _EMPTY_BIN * pulse.sum():
        moved = is_inner_edge * lost / max(is_inner_edge.sum(), 1)
        correction *= against_pulse(pulse + moved, in_band, 4 * _TAIL_CHIPS)
    return correction
