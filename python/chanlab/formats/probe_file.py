"""Probes kept in files."""

from ..models.errors import InputError
from ..models.probes import LONGEST, Probe
from ..models.text_files import FileName
from .iq_input import open_recording


def load_probe(path: FileName) -> Probe:
    """Reads whole periods of a probe from a SigMF or raw IQ file."""
    recording = open_recording(path)
    if recording.channels != 1 or len(recording) > LONGEST:
        raise InputError(
            f"{path} holds {recording.channels} × {len(recording):,} samples; give one period "
            f"of one channel, up to {LONGEST:,} samples"
        )
    samples = recording.read()[0]
    try:
        if damage := recording.warnings()[len(recording.notes) :]:
            raise InputError(f"the probe is damaged ({damage[0]}); write it again")
        return Probe.from_samples(samples)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
