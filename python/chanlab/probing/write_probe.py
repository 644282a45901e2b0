"""Writes periods of a probe to a file."""

from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from ..base.text_files import FileName
from ..recordings.iq_output import create_recording
from ..recordings.recording import CHUNK_SAMPLES


def write_probe(
    output: FileName,
    period: Array,
    description: str,
    periods: int,
    sample_rate_hz: float | None = None,
    sample_format: str | None = None,
    sent: dict[str, Any] | None = None,
) -> list[Notice]:
    """`period` has a row for each transmitter. `sent` names the probes. Returns warnings."""
    channels, length = period.shape
    at_once = min(periods, max(1, CHUNK_SAMPLES // length))
    batch = np.tile(period, at_once)
    with create_recording(
        output,
        description=description,
        channels=channels,
        sample_format=sample_format,
        sample_rate_hz=sample_rate_hz,
        own_fields={"sent": sent},
    ) as writer:
        for done in range(0, periods, at_once):
            writer.write(batch[:, : (periods - done) * length])
    return writer.warnings(has_headroom=False)
