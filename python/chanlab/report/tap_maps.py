"""Which taps and Doppler shifts are worth showing."""

import numpy as np

from ..analysis.delay.delay_profile import DelayProfile
from ..analysis.sounding import Link
from ..base.arrays import Array


def shown_taps(profile: DelayProfile) -> Array:
    """Returns the taps of the paths and some around them, which may lie past either end."""
    first, last = profile.path_lags[[0, -1]]
    margin = min(max(0.3 * (last - first), 40), (len(profile.power) - last + first) / 2)
    return np.arange(int(first - margin / 2), int(last + margin) + 1)


def on_taps(link: Link, power: Array, taps: Array) -> Array:
    """Moves columns for the history's taps onto the consecutive `taps`."""
    grid = np.zeros((len(power), len(taps)), np.float32)
    place = (link.history.taps - taps[0]) % len(link.profile.power)
    grid[:, place[place < len(taps)]] = power[:, place < len(taps)]
    return grid


def scattering_map(link: Link) -> tuple[Array, float, float] | None:
    """Returns the rows with power in them, and their edges in Hz; None if runs are too short."""
    spectra, paths = link.motion.scattering_function(), link.motion.spectra
    if spectra is None or paths is None:
        return None
    frequencies, total = spectra.frequencies_hz, paths.power.sum(axis=1)
    step = frequencies[1] - frequencies[0]
    reach = max(1.5 * np.abs(frequencies[total > 1e-3 * total.max()]).max(), 8 * step)
    shown = np.abs(frequencies) <= reach
    return spectra.power[shown], frequencies[shown][0] - step / 2, frequencies[shown][-1] + step / 2
