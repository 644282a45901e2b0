"""Probes kept in files."""

import numpy as np

from ..base.arrays import Array
from ..base.errors import errors_about, refusal
from ..base.text_files import FileName
from ..recordings.iq_input import open_recording
from .probes import LONGEST, Probe


def _check_real(values: Array) -> None:
    levels = np.unique(values)
    if len(levels) == 2 and not levels[0] and 0.4 < np.mean(values == 0) < 0.6:
        raise refusal("probe_is_bits")


def load_probes(path: FileName) -> list[Probe]:
    """Loads a probe for each channel."""
    recording = open_recording(path)
    if len(recording) > LONGEST:
        raise refusal("probe_too_long", path=path, count=len(recording), longest=LONGEST)
    channels = recording.read()
    with errors_about(path):
        if damage := recording.damage():
            reasons = [*recording.notes, damage[0]]
            raise refusal("probe_damaged", reasons=reasons)
        if not recording.sample_type.is_complex:
            _check_real(channels.real)
        return [Probe.from_samples(samples) for samples in channels]


def load_probe(path: FileName) -> Probe:
    """Reads a probe from a file.

    Args:
        path: A recording of one channel that holds whole periods, in any format that `sound` reads.

    Examples:
        >>> probe.samples.tofile("probe.cf32")
        >>> len(chanlab.load_probe("probe.cf32")) == len(probe)
        True
    """
    first, *others = load_probes(path)
    if others:
        raise refusal("probe_has_channels", path=path, count=1 + len(others))
    return first
