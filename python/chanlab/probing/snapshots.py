"""A batch of measured impulse responses."""

from typing import NamedTuple

from ..base.arrays import Array

FACTS = ("start_sample", "gaps", "cfo_hz", "clock_offset_ppm")


class Snapshots(NamedTuple):
    responses: Array  # snapshot by link by tap
    facts: Array  # a row of FACTS for each snapshot
