"""Sounds a recording."""

from ..analysis.input_report import InputReport, jammed_end_warnings
from ..analysis.sounding import SoundingFigures
from ..base.errors import RunError
from ..base.text_files import FileName
from ..formats import sounding_folder
from ..formats.iq_output import refuse_to_overwrite
from ..formats.recording import Recording
from ..probing.setup import SounderSetup
from ..runtime.progress import chunks_with_progress
from .pipeline import Store, fed_pipeline
from .second_looks import may_be_misread, stretch_of, why_no_probe, wrong_samples_per_chip
from .stores import FolderStore


def sound_recording(
    recording: Recording,
    setup: SounderSetup,
    threshold_db: float | None = None,
    store: Store | None = None,
) -> SoundingFigures:
    pipeline = fed_pipeline(chunks_with_progress(recording, "sounding"), setup, store)
    # Some of its faults show only once it has been read.
    warnings = recording.warnings() + jammed_end_warnings(pipeline.hits_at_end)
    report = InputReport(
        recording.losses()["lost_samples"], tuple(warnings), start_utc=recording.start_utc
    )
    figures, message = pipeline.figures(threshold_db, report), None
    if figures is None:
        message = why_no_probe(recording, setup)
    elif may_be_misread(figures):
        stretch = stretch_of(recording, setup, figures.first_start * setup.input_ratio)
        message = wrong_samples_per_chip(stretch, setup)
    if figures is None or message:
        raise RunError(
            message or "", snapshots=0, **recording.losses(), warnings=list(report.warnings)
        )
    pipeline.store(figures)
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
