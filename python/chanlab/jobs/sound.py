"""Measures the channel that a probe has passed through."""

import contextlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _native
from ..analysis.delay_profile import MOST_KEPT, AveragedResponses, DelayProfile, measure_profile
from ..blocks.sounder import correlator_spec
from ..formats import sounding_folder
from ..formats.iq_output import refuse_to_overwrite
from ..formats.recording import Chunk, Recording
from ..formats.sounding_folder import SoundingWriter
from ..models.arrays import Array
from ..models.errors import InputError, RunError
from ..models.probe_filters import lead_taps
from ..models.probes import Probe
from ..models.text_files import FileName
from .progress import chunks_with_progress


@dataclass(frozen=True)
class Sounding:
    profile: DelayProfile
    summary: dict[str, Any]


class _Tally:
    """What is kept of the snapshots as they pass. It does not grow."""

    def __init__(self, probe: Probe, writer: SoundingWriter | None) -> None:
        self.averager = _native.ProfileAverager(len(probe), MOST_KEPT)
        self.writer = writer
        self.first_start: float | None = None
        self.gaps = 0

    def add(self, responses: Array, starts: Array, gaps: Array) -> None:
        self.averager.add(responses)
        self.gaps += int(gaps.sum())
        if self.first_start is None and len(starts):
            self.first_start = float(starts[0])
        if self.writer:
            self.writer.add(responses, starts, gaps)


def sound_stream(
    chunks: Iterable[Chunk],
    probe: Probe,
    sample_rate_hz: float,
    threshold_db: float | None = None,
    writer: SoundingWriter | None = None,
) -> Sounding:
    correlator = _native.Correlator(correlator_spec(probe))
    tally = _Tally(probe, writer)
    for chunk in chunks:
        tally.add(*correlator.process(chunk.samples[0]))
    tally.add(*correlator.process(np.zeros(0), last=True))

    not_found = RunError(
        f"no probe found ({probe.description}); check the code, the samples per chip and the level"
    )
    if tally.first_start is None:
        raise not_found
    averaged = AveragedResponses(*tally.averager.result())
    profile = measure_profile(averaged, probe, sample_rate_hz, threshold_db)
    if profile.is_interference:
        raise not_found
    first = tally.first_start + profile.strongest_lag - lead_taps(probe)
    summary = {
        "version": sounding_folder.FORMAT_VERSION,
        "probe": probe.description,
        "sample_rate_hz": sample_rate_hz,
        "first_period_sample": first + len(probe) if first < -0.5 else max(0.0, first),
        "gaps": tally.gaps,
        **profile.summary(),
    }
    return Sounding(profile, summary)


def sound(
    recording: Recording,
    probe: Probe,
    sample_rate_hz: float,
    threshold_db: float | None = None,
    folder: FileName | None = None,
) -> Sounding:
    if recording.channels != 1:
        raise InputError(f"{recording.files[0]} has {recording.channels} channels; give one")
    if len(recording) < len(probe):
        raise RunError(
            f"no probe found: {recording.files[0]} has {len(recording)} samples, and one period "
            f"takes {len(probe)}; record for longer"
        )
    with contextlib.ExitStack() as stack:
        writer = None
        if folder is not None:
            refuse_to_overwrite(sounding_folder.files_in(folder), recording.files)
            staged = stack.enter_context(sounding_folder.staging(folder))
            writer = SoundingWriter(staged, probe, sample_rate_hz, recording.frequency_hz)
            stack.callback(writer.close)
        chunks = chunks_with_progress(recording, "sounding")
        result = sound_stream(chunks, probe, sample_rate_hz, threshold_db, writer)
        result.summary["warnings"] += recording.warnings()
        if writer:
            from ..report.profile_plot import save_profile_plot

            sounding_folder.write_summary(staged, result.summary)
            save_profile_plot(
                staged / sounding_folder.PLOT, result.profile, recording.files[0].name
            )
    return result
