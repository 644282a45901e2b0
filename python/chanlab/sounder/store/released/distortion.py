"""Removes the ghost paths of a compressed amplifier.

The cube of a shaped m-sequence holds shifted copies of the code, which correlate like
echoes. Their pattern follows from the probe, so one number fits them all. If the amplifier sends
x + a x |x|^2, the measured spectrum is H (1 + a C), where C is that of the cube over that of x.
The strength a is found by iteratively reweighted least squares.
"""

import numpy as np

from ....base.arrays import Array, mean_power, squared

# In log-likelihood per response. A fit that clears less may have only met a true path.
_EVIDENCE_NEEDED = 4
# A cube 40 dB under the probe is that of a constant envelope, which has no ghosts.
_WEAKEST_CUBE = 1e-4
# It keeps C finite in the bins where the probe has no power.
_REGULARISATION = 1e-3
# In a shorter code the ghosts cannot be told from the paths.
_FEWEST_CHIPS = 30
# A lone pulse is only widened. That makes no ghosts, and a true path beside it looks the same.
_CREST_OF_A_PULSE = 20
_FAINT = 100  # A ghost is faint under 20 dB over the floor.
_SHOWS = 4  # It shows from 6 dB over the noise in its own fit.
_NOISE_LEFT = 5  # Without it, its tap must hold only noise.
_REWEIGHTINGS = 12
# A real amplifier is not quite cubic, so this share of a ghost may remain.
_LEFT_OF_A_GHOST = 0.3


def _cubic_spectrum(probe: Array) -> Array | None:
    """Returns what a unit of cubic distortion multiplies the channel's spectrum by."""
    if squared(probe).max() > _CREST_OF_A_PULSE * squared(probe).mean():
        return None
    cube = probe * (squared(probe) / squared(probe).mean())
    cube = cube - probe * (np.vdot(probe, cube) / np.vdot(probe, probe))
    if squared(cube).sum() < _WEAKEST_CUBE * squared(probe).sum():
        return None
    spectrum = np.fft.fft(probe)
    power = squared(spectrum)
    ratio: Array = np.fft.fft(cube) * spectrum.conj() / (power + _REGULARISATION * power.mean())
    ratio[0] = 0
    return ratio


def remove_ghosts(
    responses: Array, spectra: Array, probe: Array, floor: float, resolution: float
) -> tuple[Array, Array]:
    """Returns the responses' spectra without ghosts, and the power removed at each tap."""
    untouched = spectra, np.zeros(len(probe))
    cubic = _cubic_spectrum(probe.astype(complex))
    if cubic is None or len(probe) < _FEWEST_CHIPS * resolution:
        return untouched
    ghosts = np.fft.ifft(spectra * cubic)
    ghost_power, power = mean_power(ghosts), squared(responses).mean(axis=0, dtype=float)

    noise = 2 * floor  # with room for its own scatter
    telling = ghost_power > np.maximum(noise, power)
    if not telling.any():
        return untouched

    overlap = (responses * ghosts.conj()).mean(axis=0)
    # Each tap counts by how well the ghosts explain it, so that true paths count little.
    strength, left = 0j, power
    for _ in range(_REWEIGHTINGS):
        weights = telling / (np.maximum(left, 0) + noise)
        strength = np.sum(weights * overlap) / np.sum(weights * ghost_power)
        left = power - 2 * (strength.conjugate() * overlap).real + abs(strength) ** 2 * ghost_power
    removed = abs(strength) ** 2 * ghost_power
    cleared = np.log((power + noise) / (np.maximum(left, 0) + noise))[removed > floor]
    # Near the noise only the strongest ghost shows. A path in its very place is far less likely.
    top = removed.argmax()
    shows = power[top] - left[top] > max(_SHOWS * floor / len(responses), removed[top] / 2)
    is_faint = (
        telling[top] and shows and left[top] < _NOISE_LEFT * floor and removed[top] < _FAINT * floor
    )
    if abs(strength) > 1 or not (is_faint or cleared.sum() / resolution >= _EVIDENCE_NEEDED):
        return untouched
    return spectra * (1 - strength * cubic), removed


def leftover_bound(removed: Array, lags: Array, resolution: float) -> Array:
    """Returns how much of a ghost may remain at each lag."""
    near = np.arange(-int(resolution), int(resolution) + 1)
    taps = (np.round(lags).astype(int)[:, None] + near) % len(removed)
    return np.asarray(_LEFT_OF_A_GHOST * removed[taps].max(axis=1))
