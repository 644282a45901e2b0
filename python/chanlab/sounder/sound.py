"""Sounds an array or a file, for a program or a notebook."""

from __future__ import annotations  # so that help() shows the types by their short names

import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..base.errors import refusal, warn_of
from ..base.quantities import read_depth_db
from ..base.records import flag, positive
from ..base.text_files import FileName
from ..probing.probe_file import load_probes
from ..probing.probes import Probe
from ..probing.recipes import read_sent
from ..probing.setup import (
    MOST_RECEIVERS,
    Calibration,
    SounderSetup,
    checked_probe,
    rates_of,
    without_shifted_copy,
)
from ..recordings.array_input import array_recording
from ..recordings.iq_input import open_recording, sample_rate_of, usual_rate
from ..recordings.recording import Recording
from .recordings import sound_recording
from .sounding import Sounding, sounding_of
from .sounding_data import SoundingData
from .stores import Spool


def _recording(samples: ArrayLike | FileName, sample_format: str | None) -> Recording:
    if isinstance(samples, str | os.PathLike):
        return open_recording(samples, sample_format)
    if sample_format is not None:
        raise refusal("format_for_array")
    return array_recording(samples, MOST_RECEIVERS)


def _probes(
    probe: Probe | Sequence[Probe] | FileName | None, recording: Recording
) -> tuple[tuple[Probe, ...], bool]:
    if probe is None:
        if recording.sent is None:
            raise refusal("probe_not_named")
        return read_sent(recording.sent)
    if isinstance(probe, str | os.PathLike):
        return without_shifted_copy(load_probes(probe))
    if isinstance(probe, np.ndarray):
        raise refusal("probe_is_an_array")
    listed = probe if isinstance(probe, Sequence) else [probe]
    probes = [checked_probe(each) for each in listed]
    if len({each.samples.tobytes() for each in probes}) < len(probes):
        raise refusal("same_code_twice")
    return without_shifted_copy(probes)


def sound(
    samples: ArrayLike | FileName,
    probe: Probe | Sequence[Probe] | FileName | None = None,
    sample_rate_hz: float | None = None,
    *,
    max_cfo_hz: float | None = None,
    tracking: bool = True,
    averages: int = 1,
    shifted: bool = False,
    calibration: Calibration | None = None,
    threshold_db: float | None = None,
    sample_format: str | None = None,
    tx_rate_hz: float | None = None,
    max_delay_s: float | None = None,
) -> Sounding:
    """Measures the channel that a repeating probe has passed through, as `chanlab sound` does.

    What may make a figure mislead is a Python warning, and is also in the summary.

    Args:
        samples: What was received. It is a complex array of shape (n,) or (receivers, n), or
            the name of a recording.
        probe: What was sent. It is a Probe, a list with one for each transmitter, or the name
            of a file that holds whole periods. A SigMF recording that names its probe needs none.
        sample_rate_hz: In samples per second. A file that states its rate needs none.
        max_cfo_hz: The largest carrier offset to search for, in Hz. The default is 16 times the
            rate of periods, or 1% of the sample rate if that is less. For a recording that gives
            its frequency, it is at least 50 ppm of that.
        tracking: Whether to search for and follow the offsets of carrier and clock. Turn it off
            for radios that share a clock, to keep a Doppler shift that all paths have in common.
        averages: How many periods are added coherently into each snapshot.
        shifted: Whether a second transmitter sends the same probe, 0.4 of a period later.
        calibration: From `load_calibration`. It takes the radios' own response out.
        threshold_db: Paths count down to so many dB below the peak, or to the noise if that is
            higher. The default is 50.
        sample_format: For a raw file whose name does not tell it, such as "ci16".
        tx_rate_hz: The rate at which the probe was sent, if it is not `sample_rate_hz`. The taps
            then lie at this rate.
        max_delay_s: Only paths within this time of the strongest count, and only their taps are
            given and saved.

    Returns:
        A Sounding. Responses beyond 256 MB wait in a temporary file until they are asked for.

    Raises:
        InputError: An argument or a file is wrong.
        RunError: No probe was found.

    Examples:
        >>> probe = chanlab.Probe.m_sequence(9, samples_per_chip=2)
        >>> sent = np.tile(probe.samples, 50)
        >>> received = sent + 0.5 * np.roll(sent, 20)
        >>> chanlab.sound(received, probe, sample_rate_hz=10e6)
        <Sounding: 50 snapshots, 2 paths, RMS delay spread 800 ns>
    """
    recording = _recording(samples, sample_format)
    probes, has_shifted_copy = _probes(probe, recording)
    if tx_rate_hz is not None:
        tx_rate_hz = usual_rate(tx_rate_hz, "tx_rate_hz")
    setup = SounderSetup(
        probes=probes,
        receivers=recording.channels,
        shifted=flag(shifted, "shifted") or has_shifted_copy,
        max_cfo_hz=max_cfo_hz,
        tracking=tracking,
        averages=averages,
        calibration=calibration,
        frequency_hz=recording.frequency_hz,
        **rates_of(sample_rate_of(recording, sample_rate_hz), tx_rate_hz),
    )
    if max_delay_s is not None:
        setup = setup.with_max_delay(positive()(max_delay_s, "max_delay_s"))
    if setup.max_cfo_hz and not setup.tracking:
        raise refusal("max_cfo_needs_tracking")
    if threshold_db is not None:
        threshold_db = read_depth_db(threshold_db, "threshold_db")
    spool = Spool()
    figures = sound_recording(recording, setup, threshold_db, spool)
    warn_of(figures.summary.warnings)
    return sounding_of(SoundingData(figures, spool.batches, recording.frequency_hz))
