"""Fourier transforms of many responses at once.

SciPy's keep single precision, which is several times as fast and still true to -130 dB.
"""

import numpy as np

from ...base.arrays import Array


def to_spectra(responses: Array) -> Array:
    from scipy.fft import fft

    return np.asarray(fft(responses))


def to_responses(spectra: Array, weights: Array | None = None) -> Array:
    """Returns the responses of these spectra, through `weights` for their bins if there are any."""
    from scipy.fft import ifft

    return np.asarray(ifft(spectra if weights is None else spectra * weights.astype(spectra.dtype)))
