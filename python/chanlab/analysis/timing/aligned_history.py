"""Puts the taps against time on the axis that hindsight has settled.

While a channel fades, the tracker may wait for many periods before it trusts a clock's drift. A
path then slides across its tap, which would pass for fading.
"""

import numpy as np

from ...base.arrays import delay_turns
from ..accumulate.tap_history import TapHistory
from ..delay.transforms import to_responses, to_spectra
from .alignment import Alignment, TimingLog

_HARMLESS_CHIPS = 0.1  # Such a shift changes a path's gain by under 0.2 dB.
_ROWS_IN_CACHE = 128


def align_history(
    history: TapHistory, log: TimingLog, alignment: Alignment, resolution: float
) -> None:
    """Shifts the history's rows in place."""
    shifts = log.shifts_of((history.steps + 0.5) * history.snapshots_per_row - 0.5, alignment)
    # A segment is shifted whole or not at all, since a step within it would pass for Doppler.
    is_off = np.abs(shifts) > _HARMLESS_CHIPS * resolution
    moved = np.flatnonzero(np.isin(history.segments, history.segments[is_off]))
    for first in range(0, len(moved), _ROWS_IN_CACHE):
        part = moved[first : first + _ROWS_IN_CACHE]
        # The kept taps reach well beyond the pulses, so they can be shifted as if they were joined.
        turns = delay_turns(shifts[part], len(history.taps))
        history.rows[part] = to_responses(to_spectra(history.rows[part]), turns)
