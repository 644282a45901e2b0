"""A link's gain: the received power, less noise, over the probe's.

A response has the spectrum R = H S, where S is the pulse's and also the probe's power spectrum. So

    gain = sum(|H|^2 S) / sum(S) = sum(|R|^2 / S) / sum(S).

The sum is taken over taps, so that those which hold only noise can be left out.
"""

import numpy as np

from ...base.arrays import Array, bin_frequencies, widened
from .cleaned_responses import CleanedResponses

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
