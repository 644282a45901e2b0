"""Writes periods of a probe to a file."""

import numpy as np

from ..formats.iq_output import create_recording
from ..formats.recording import CHUNK_SAMPLES
from ..models.probes import Probe
from ..models.text_files import FileName


def write_probe(
    output: FileName,
    probe: Probe,
    periods: int,
    sample_rate_hz: float | None = None,
    sample_format: str | None = None,
) -> list[str]:
    """Returns warnings."""
    at_once = min(periods, max(1, CHUNK_SAMPLES // len(probe)))
    batch = np.tile(probe.samples, at_once)
    with create_recording(
        output,
        description=probe.description,
        sample_format=sample_format,
        sample_rate_hz=sample_rate_hz,
    ) as writer:
        for done in range(0, periods, at_once):
            writer.write(batch[: (periods - done) * len(probe)])
    return writer.warnings()
