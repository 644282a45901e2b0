"""Removes the ghost paths of a compressed amplifier.

The cube of a shaped m-sequence holds shifted copies of the code, which correlate like
echoes. Their pattern follows from the probe, so one number fits them all.
"""

import numpy as np

from ..base.arrays import Array, squared

_EVIDENCE_NEEDED = 4  # in log-likelihood per response


def _cubic_spectrum(probe: Array) -> Array | None:
    """What a unit of cubic distortion multiplies the channel's spectrum by."""
    cube = probe * (squared(probe) / squared(probe).mean())
    cube = cube - probe * (np.vdot(probe, cube) / np.vdot(probe, probe))
    if squared(cube).sum() < 1e-4 * squared(probe).sum():
        return None  # a constant envelope has no ghosts
    spectrum = np.fft.fft(probe)
    power = squared(spectrum)
    ratio: Array = np.fft.fft(cube) * spectrum.conj() / (power + 1e-3 * power.mean())
    ratio[0] = 0
    return ratio


def remove_ghosts(
    responses: Array, probe: Array, floor: float, resolution: float
) -> tuple[Array, Array]:
    """The responses without ghosts, and the power removed at each tap."""
    untouched = responses, np.zeros(len(probe))
    cubic = _cubic_spectrum(probe.astype(complex))
    if cubic is None or len(probe) < 30 * resolution:
        return untouched
    ghosts = np.fft.ifft(np.fft.fft(responses) * cubic)
    ghost_power, power = squared(ghosts).mean(axis=0), squared(responses).mean(axis=0)
    overlap = (responses * ghosts.conj()).mean(axis=0)

    telling = ghost_power > np.maximum(2 * floor, power)
    if not telling.any():
        return untouched

    # Each tap counts by how well the ghosts explain it, so that true paths count little.
    strength, left = 0j, power
    for _ in range(12):
        weights = telling / (np.maximum(left, 0) + 2 * floor)
        strength = np.sum(weights * overlap) / np.sum(weights * ghost_power)
        left = power - 2 * (strength.conjugate() * overlap).real + abs(strength) ** 2 * ghost_power
    removed = abs(strength) ** 2 * ghost_power
    cleared = np.log((power + 2 * floor) / (np.maximum(left, 0) + 2 * floor))[removed > floor]
    if cleared.sum() / resolution < _EVIDENCE_NEEDED or abs(strength) > 1:
        return untouched
    return responses - strength * ghosts, removed


def leftover_bound(removed: Array, lags: Array, resolution: float) -> Array:
    """A real amplifier is not quite cubic, so this much of a ghost may remain at each lag."""
    near = np.arange(-int(resolution), int(resolution) + 1)
    taps = (np.round(lags).astype(int)[:, None] + near) % len(removed)
    return np.asarray(0.3 * removed[taps].max(axis=1))
