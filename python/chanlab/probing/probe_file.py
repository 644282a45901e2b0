"""Probes kept in files."""

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.text_files import FileName
from ..recordings.iq_input import open_recording
from .probes import LONGEST, Probe


def _check_real(values: Array) -> None:
    levels = np.unique(values)
    if len(levels) == 2 and not levels[0] and 0.4 < np.mean(values == 0) < 0.6:
        raise InputError(
            "it holds only zeros and ones, as bits do; save 2 * bits - 1, or save them as complex "
            "numbers if the carrier really is keyed on and off"
        )


def load_probes(path: FileName) -> list[Probe]:
    """One for each channel."""
    recording = open_recording(path)
    if len(recording) > LONGEST:
        raise InputError(
            f"{path} holds {len(recording):,} samples; give one period, up to {LONGEST:,}"
        )
    channels = recording.read()
    try:
        if damage := recording.damage():
            reasons = "; ".join([*recording.notes, damage[0]])
            raise InputError(f"the probe is damaged ({reasons}); write it again")
        if not recording.sample_type.is_complex:
            _check_real(channels.real)
        return [Probe.from_samples(samples) for samples in channels]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def load_probe(path: FileName) -> Probe:
    """Reads a probe from a file.

    Args:
        path: A recording of one channel that holds whole periods, in any format that `sound` reads.

    Example:
        >>> probe.samples.tofile("probe.cf32")
        >>> len(chanlab.load_probe("probe.cf32")) == len(probe)
        True
    """
    first, *others = load_probes(path)
    if others:
        raise InputError(f"{path} has {1 + len(others)} channels; give a probe of one")
    return first
