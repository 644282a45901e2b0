"""Sounds a recording."""

from collections.abc import Callable

from ..analysis.input_report import InputReport, jammed_end_warnings
from ..analysis.sounding import SoundingFigures
from ..base.errors import RunError
from ..base.notices import FrontEnd
from ..base.text_files import FileName
from ..probing.setup import SounderSetup
from ..recordings.recording import Recording
from ..runtime.progress import with_progress
from .pipeline import Store, fed_pipeline
from .second_looks import may_be_misread, stretch_of, why_no_probe, wrong_samples_per_chip
from .store.output_folder import staging
from .stores import FolderStore

_CHUNK_VALUES = 1 << 18  # Python's part costs as much as 3000 samples, however many there are


def sound_recording(
    recording: Recording,
    setup: SounderSetup,
    threshold_db: float | None = None,
    store: Store | None = None,
) -> SoundingFigures:
    chunks = recording.chunks_or_extents(_CHUNK_VALUES // recording.channels)
    pipeline = fed_pipeline(with_progress(chunks, len(recording), "sounding"), setup, store)
    # Some of its faults show only once it has been read.
    warnings = recording.warnings() + jammed_end_warnings(pipeline.hits_at_end)
    report = InputReport(
        recording.losses()["lost_samples"],
        tuple(warnings),
        start_utc=recording.start_utc,
        from_file=recording.is_file,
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
    recording: Recording,
    setup: SounderSetup,
    threshold_db: float | None,
    folder: FileName,
    check_is_free: Callable[[], None],
    front_end: FrontEnd,
) -> SoundingFigures:
    """The folder changes only if all goes well, and if no other run has taken it meanwhile."""
    title = recording.files[0].name
    with (
        staging(folder) as staged,
        FolderStore(staged, setup, recording.frequency_hz, title, front_end) as store,
    ):
        figures = sound_recording(recording, setup, threshold_db, store)
        check_is_free()
        return figures
