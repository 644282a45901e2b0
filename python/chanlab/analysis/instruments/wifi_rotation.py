"""The turn of phase that a wide Wi-Fi transmitter gives each 20 MHz of its band.

IEEE 802.11n and ac do that to lower the peak power, and some chips leave it in their channel state.
Its steps would ring over every delay. So it is there if taking it out makes the responses shorter.
"""

import numpy as np

from ...base.arrays import Array
from .sweeps import responses_of_sweeps

_SPACING_HZ = 312.5e3  # This is the subcarrier spacing of 802.11n and ac.
_PART_HZ = 20e6  # Each part of this width has its own turn.
# For each part of the band, by their number. Some chips swap I and Q, which mirrors the first.
_TURNS = {2: ((1, 1j), (1, -1j)), 4: ((1, -1, -1, -1),), 8: ((1, -1, -1, -1) * 2,)}
_CLEARLY_SHORTER = 0.95  # A turn must shorten the response this much to count.
_MOST_TRIAL_ROWS = 32  # This bounds the work.


def wifi_rotation(sweeps: Array, frequencies_hz: Array) -> Array | None:
    """Returns the turn at each of the rising frequencies, or None if the sweeps have none."""
    offsets_hz = frequencies_hz - frequencies_hz[[0, -1]].mean()
    subcarriers = (frequencies_hz - frequencies_hz[0]) / _SPACING_HZ
    parts = int(np.ceil(np.ptp(frequencies_hz) / _PART_HZ))
    if parts not in _TURNS or np.abs(subcarriers - np.rint(subcarriers)).max() > 0.05:
        return None
    part_of = np.floor((offsets_hz + _SPACING_HZ / 4) / _PART_HZ + parts / 2).astype(int)
    few = sweeps[:: -(-len(sweeps) // _MOST_TRIAL_ROWS)]

    def length(turns: Array) -> float:
        responses = responses_of_sweeps(few / turns, frequencies_hz).responses
        return float(np.abs(responses).sum())

    best = min(
        (np.array(each)[np.clip(part_of, 0, parts - 1)] for each in _TURNS[parts]), key=length
    )
    return best if length(best) < _CLEARLY_SHORTER * length(np.ones(len(best))) else None
