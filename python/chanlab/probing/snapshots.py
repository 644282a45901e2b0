"""Snapshots: measured impulse responses, each with its record."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array

# The fields are those of snapshot_record.h, which says what each means.
RECORD = np.dtype(
    [
        ("start_sample", float),
        ("gaps", float),
        ("cfo_hz", float),
        ("clock_offset_ppm", float),
        ("lost_samples", float),
        ("clipped_share", float),
        ("regularisation", float),
        ("level_steps", float),
        ("hit_periods", float),
        ("tone_ratio", float),
        ("tone_hz", float),
    ]
)
# The regularisation in a stored sounding that does not state it.
UNKNOWN_REGULARISATION = -1.0


class Snapshots(NamedTuple):
    """A batch of them, in order of time."""

    responses: Array  # with shape (snapshots, links, taps)
    records: Array  # a RECORD for each snapshot
    # If only a window was stored, the other taps are zero. This is their mean power, as
    # (links, taps), with zeros in the window.
    outside_power: Array | None = None
    # The sum of the responses' power, as (links, taps), if their source has it already.
    power_sum: Array | None = None

    def part(self, first: int, end: int) -> "Snapshots":
        return Snapshots(self.responses[first:end], self.records[first:end], self.outside_power)
