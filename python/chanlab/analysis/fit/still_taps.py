"""Static taps that give the still part of a dense channel its measured response.

The listed paths of a room are only the peaks of its profile. But within the probe's band, any
response is that of taps a little under 1 / bandwidth apart. Their complex gains are the least
squares fit to the mean response.
"""

import numpy as np

from ...base.arrays import Array, squared, widened
from ...scenario.path import MOST_PATHS
from ..delay.model_order import MOST_PATHS as MOST_LISTED
from ..delay.window import Band
from ..sounding import Link

_SPACING = 0.94  # over the bandwidth: 0.75 chips at a roll-off of 0.25
# Without it, gains could grow large and cancel outside the band, where a modem may well be.
_RIDGE = 1e-4
_GUARD_TAPS = 2  # of the grid, beyond what counts in the profile
_WEAKEST_TAP = 0.01  # against the threshold; each adds in amplitude to its neighbours


def _mean_response(link: Link) -> Array:
    """Averages the responses, with the phase of the strongest path taken out of each response."""
    cleaned = link.cleaned()
    responses = cleaned.filtered(cleaned.taper).responses
    peak = round(link.profile.strongest_lag)
    near = (peak + np.arange(-1, 2)) % cleaned.length
    match = (
        responses[:, near]
        @ responses[squared(responses[:, near]).sum(axis=1).argmax(), near].conj()
    )
    return np.asarray(np.exp(-1j * np.angle(match)) @ responses / len(responses))


def still_taps(link: Link, dense_lags: Array) -> tuple[Array, Array]:
    """Returns the lags of the static taps, in order, and their gains.

    The strongest path has a phase of about 0.
    """
    profile, pulse = link.profile, link.cleaned().pulse
    spacing, origin = _SPACING / Band.of(link.pulse_spectrum).width, profile.strongest_lag
    steps = np.rint((dense_lags - origin) / spacing).astype(int)
    steps = np.unique(steps[:, None] + np.arange(-_GUARD_TAPS, _GUARD_TAPS + 1))
    steps = steps[(steps - steps[0] + 1) * spacing < pulse.period]
    lags = origin + spacing * steps
    strongest = np.argsort(profile.power[np.rint(lags).astype(int) % pulse.period])
    lags = lags[np.sort(strongest[-(MOST_PATHS - MOST_LISTED) :])]

    near = np.zeros(pulse.period, bool)
    near[np.rint(lags).astype(int) % pulse.period] = True
    taps = np.flatnonzero(widened(near, int(np.ceil(_GUARD_TAPS * spacing))))
    shapes = pulse.at(taps[:, None] - lags)[0]
    gram = shapes.conj().T @ shapes + _RIDGE * pulse.energy * np.eye(len(lags))
    gains = np.linalg.solve(gram, shapes.conj().T @ _mean_response(link)[taps])
    kept = squared(gains) >= min(_WEAKEST_TAP * profile.threshold, squared(gains).max())
    return lags[kept], gains[kept] * np.exp(-1j * np.angle(gains[squared(gains).argmax()]))
