"""The sidelobes that a code leaves around each path, through a filter short of the inverse.

They follow from the taps that hold the paths, and so can be subtracted without raising the noise.
"""

import numpy as np

from ...base.arrays import Array
from ...probing.probe_filters import filters_of
from ...probing.probes import Probe

PULSE_CHIPS = 2  # The taps this near a strong one hold most of its pulse.
SIDELOBE_PASSES = 2  # The first bares weaker paths, whose own sidelobes go in the second.


def spectral_ratio(spectrum: Array, other: Array) -> Array:
    """Returns one over the other, and 1 in the bins where the other is empty."""
    return np.asarray(np.divide(spectrum, other, np.ones(len(other)), where=other > 0), np.float32)


def sidelobe_spectrum(probe: Probe, regularisation: float) -> Array:
    """Returns what that filter adds in each bin, as a share of the inverse filter's response."""
    filters = filters_of(probe)
    return (
        spectral_ratio(filters.response_spectrum(regularisation), filters.response_spectrum()) - 1
    )
