"""Puts the taps against time on the axis that hindsight has settled.

While a channel fades, the tracker may wait for many periods before it trusts a clock's drift. A
path then slides across its tap, which would pass for fading.
"""

from dataclasses import replace

import numpy as np

from ...base.arrays import delay_turns
from ..accumulate.tap_history import TapHistory
from .alignment import Alignment, TimingLog

_HARMLESS_CHIPS = 0.05  # Such a shift changes a path's gain by under 0.05 dB.


def aligned_history(
    history: TapHistory, log: TimingLog, alignment: Alignment, resolution: float
) -> TapHistory:
    from scipy.fft import fft, ifft

    if np.abs(alignment.shifts).max() < _HARMLESS_CHIPS * resolution:
        return history
    shifts = log.shifts_of((history.steps + 0.5) * history.snapshots_per_row - 0.5, alignment)
    # The kept taps reach well beyond the pulses, so they can be shifted as if they were joined.
    turns = delay_turns(shifts, len(history.taps)).astype(np.complex64)
    return replace(history, rows=ifft(fft(history.rows) * turns))
