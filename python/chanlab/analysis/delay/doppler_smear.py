"""Takes out what a channel's change within one period adds to a response.

The correlator takes the channel to hold still over a period. If it changes by D from one period to
the next, sample k of L also holds (k / L - 1/2) times the probe through D. A code spreads that over
all taps as a floor. A chirp sends each frequency at its own time, and turns it into false paths.
The responses on either side tell D, so this part can be worked out and subtracted.
"""

import numpy as np

from ...base.arrays import Array, bin_frequencies, mean_power, squared, widened
from ...probing.probe_filters import filters_of
from ...probing.probes import Probe
from ..accumulate.averaging import AveragedResponses
from .noise_floor import LEAST_MARGIN
from .transforms import to_responses, to_spectra

_EMPTY_BIN = 1e-3  # This keeps the divisions finite where the probe has no power.
_MOST_RESPONSES = 2 / 3  # Leaving out the rest costs little range.
_FASTEST_CHANGE = 0.25  # More of the power than this is a jump or a data bit, and no motion.


def _smear(changes: Array, probe: Probe, lead: int) -> Array:
    """Returns the spectra of what those changes add. The window starts `lead` taps into them."""
    length, pulse = len(probe), filters_of(probe).response_spectrum()
    sent = np.fft.fft(probe.samples) * np.exp(2j * np.pi * bin_frequencies(length) * lead)
    to_samples = sent * pulse / (pulse**2 + (_EMPTY_BIN * pulse.max()) ** 2)
    to_response = sent.conj() * pulse / (squared(sent) + _EMPTY_BIN**2 * squared(sent).max())
    to_response[0] = 0  # The correlator restores this bin from the empty taps.
    ramp = (np.arange(length) + 0.5) / length - 0.5
    samples = to_responses(to_spectra(changes), to_samples)
    return np.asarray(to_spectra(samples * ramp.astype(np.float32)) * to_response, changes.dtype)


def can_be_unsmeared(averaged: AveragedResponses) -> Array | bool:
    """Marks the kept responses that have neighbours, or all if too few of them have.

    One beside a break is also the likeliest to hold a part of it, which a chirp shows as a path.
    """
    if averaged.neighbours is None:
        return True
    has_neighbours = np.any(averaged.neighbours[0] != averaged.kept, axis=1)
    return np.asarray(has_neighbours) if has_neighbours.mean() > _MOST_RESPONSES else True


def without_smear(
    spectra: Array, rows: Array, averaged: AveragedResponses, probe: Probe, floor: float
) -> Array:
    """`spectra` are those of the kept responses with the numbers `rows`."""
    if averaged.neighbours is None:
        return spectra
    before, after = averaged.neighbours[:, rows]
    changes = (after - before) / 2
    is_changing = mean_power(changes) > LEAST_MARGIN * floor  # Elsewhere it is mostly noise.
    if not is_changing.any():
        return spectra
    changes *= widened(is_changing, 1)
    is_smooth = squared(changes).sum(axis=1) < _FASTEST_CHANGE * averaged.mean_power.sum()
    changes *= is_smooth[:, None] / np.float32(averaged.periods)
    lead = filters_of(probe).lead_taps - averaged.transmitter_shift
    return np.asarray(spectra - _smear(changes, probe, lead))


def jitter_level(averaged: AveragedResponses, rows: Array, weights: Array) -> float:
    """Returns the highest power, through these weights, of what does not last for a period.

    A chirp turns phase noise into such power beside each path. What only scales a whole response
    is left out.
    """
    if averaged.neighbours is None:
        return 0.0
    kept = averaged.kept[rows]
    bends = averaged.neighbours[:, rows].sum(axis=0) - 2 * kept
    kept, bends = (to_responses(to_spectra(each), weights) for each in (kept, bends))
    # The strong taps tell the scale, since the others would only add their noise.
    telling = kept.conj() * mean_power(kept) ** 2
    scales = (bends * telling).sum(axis=1) / ((kept * telling).real.sum(axis=1) + 1e-300)
    # The second difference of what is white has six times its power.
    return float(mean_power(bends - scales[:, None] * kept).max() / 6)
