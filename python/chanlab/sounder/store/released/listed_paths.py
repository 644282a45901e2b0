"""The paths that those releases listed: pulses where they fitted, and else a profile's peaks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....analysis.delay.cleaned_responses import CleanedResponses, Filtered
from ....analysis.sounding import Link
from ....base.arrays import Array, delay_turns, from_db
from ....base.delay_moments import delay_moments
from ....probing.probe_filters import is_chirp
from .distortion import remove_ghosts
from .pulses import find_pulses
from .smooth_profile import SmoothProfile

DEPTH = from_db(-50.0)  # Those releases looked no further under the peak.
_LIKE_SPREAD = 0.1  # Pulses stand for a profile whose spread is theirs within this share.


class ListedPaths(NamedTuple):
    lags: Array
    is_dense: bool


def cleaned_as_released(link: Link) -> CleanedResponses:
    """Returns the responses with only a cubic amplifier's ghosts taken out."""
    plain = CleanedResponses.as_measured(link.averaged, link.probe, link.taps)
    spectra, ghosts = plain.spectra, plain.ghosts
    if not is_chirp(link.probe):
        kept, resolution = link.averaged.kept[plain.rows], plain.pulse.resolution
        spectra, ghosts = remove_ghosts(kept, spectra, link.probe.samples, plain.floor, resolution)
    if link.shifts is not None:
        spectra *= delay_turns(link.shifts[plain.rows], plain.length)
    return replace(plain, spectra=spectra, ghosts=ghosts)


def listed_paths(cleaned: CleanedResponses, tapered: Filtered, calibrated: bool) -> ListedPaths:
    peak, one_path = float(tapered.power.max()), cleaned.pulse.peak**2
    level = max(tapered.noise_level, DEPTH * peak + tapered.floor)
    pulses = find_pulses(cleaned, tapered, level, calibrated)
    noise = tapered.floor / one_path
    powers = np.maximum(pulses.powers - noise, noise / 100)
    threshold = min(max(tapered.noise_level / one_path - noise, DEPTH * powers.max()), powers.max())
    lags, powers = pulses.lags[powers >= threshold], powers[powers >= threshold]
    if pulses.are_exact:
        return ListedPaths(lags, is_dense=False)

    smooth, spread = SmoothProfile.of(cleaned, DEPTH), delay_moments(lags, powers)[1]
    is_alike = abs(spread - smooth.spread) < _LIKE_SPREAD * (spread + cleaned.pulse.resolution)
    if pulses.are_paths and is_alike:
        return ListedPaths(lags, is_dense=False)
    lags, powers = smooth.paths(calibrated)
    threshold = min(smooth.threshold / smooth.power.max(), 1) * powers.max()
    return ListedPaths(lags[powers >= threshold], is_dense=True)
