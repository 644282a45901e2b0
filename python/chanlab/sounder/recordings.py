"""Sounds a recording, and explains why if it shows no probe."""

import dataclasses
import itertools

from ..analysis.input_report import InputReport, jammed_end_warnings
from ..analysis.sounding import SoundingFigures
from ..base.errors import RunError
from ..base.text_files import FileName
from ..formats import sounding_folder
from ..formats.iq_output import refuse_to_overwrite
from ..formats.recording import CHUNK_SAMPLES, Recording
from ..probing.probes import Probe, mirror_images
from ..probing.setup import SounderSetup
from ..runtime.progress import chunks_with_progress
from .pipeline import Store, fed_pipeline, no_probe_found
from .stores import FolderStore

# A look for another probe is only a hint, so it reads no more of a long file than this.
_SECOND_LOOK_SAMPLES, _SECOND_LOOK_PERIODS = 1 << 21, 8


def _is_in(recording: Recording, setup: SounderSetup, probe: Probe) -> bool:
    count = max(_SECOND_LOOK_SAMPLES, _SECOND_LOOK_PERIODS * len(probe)) // CHUNK_SAMPLES
    other = dataclasses.replace(setup, probes=(probe,), averages=1, calibration=None)
    return fed_pipeline(itertools.islice(recording.chunks(), count), other).finish() is not None


def why_no_probe(recording: Recording, setup: SounderSetup) -> str:
    for remedy, probe in mirror_images(setup.probe):
        if _is_in(recording, setup, probe):
            return f"no probe found ({setup.probe.description}), but {remedy}"
    period = round(len(setup.probe) * setup.input_ratio)
    if len(recording) < period:
        return (
            f"no probe found: {recording.files[0]} has {len(recording)} samples, and one period "
            f"takes {period}; record for longer"
        )
    if (periods := len(recording) // period) < setup.averages:
        return (
            f"no snapshot is whole: {recording.files[0]} holds {periods} periods, and one "
            f"averages {setup.averages}; average fewer, or record for longer"
        )
    return no_probe_found(setup)


def sound_recording(
    recording: Recording,
    setup: SounderSetup,
    threshold_db: float | None = None,
    store: Store | None = None,
) -> SoundingFigures:
    pipeline = fed_pipeline(chunks_with_progress(recording, "sounding"), setup, store)
    # Some of its faults show only once it has been read.
    warnings = recording.warnings() + jammed_end_warnings(pipeline.hits_at_end)
    report = InputReport(recording.losses()["lost_samples"], tuple(warnings))
    figures = pipeline.finish(threshold_db, report)
    if figures is None:
        message = why_no_probe(recording, setup)
        raise RunError(message, snapshots=0, **recording.losses(), warnings=list(report.warnings))
    return figures


def sound_into_folder(
    recording: Recording, setup: SounderSetup, threshold_db: float | None, folder: FileName
) -> SoundingFigures:
    """The folder changes only if all goes well."""
    refuse_to_overwrite(sounding_folder.files_in(folder), recording.files)
    title = recording.files[0].name
    with (
        sounding_folder.staging(folder) as staged,
        FolderStore(staged, setup, recording.frequency_hz, title) as store,
    ):
        return sound_recording(recording, setup, threshold_db, store)
