"""Sounds a recording."""

from collections.abc import Callable

from ..analysis.input_report import InputReport
from ..analysis.sounding import SoundingFigures
from ..base.notices import FrontEnd
from ..base.text_files import FileName
from ..probing.setup import SounderSetup
from ..recordings.recording import Recording
from ..runtime.progress import with_progress
from .ending import conclude
from .pipeline import Store, fed_pipeline
from .second_looks import Evidence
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
    losses = recording.losses()
    report = InputReport(
        losses["lost_samples"],
        tuple(recording.warnings()),
        start_utc=recording.start_utc,
        from_file=recording.is_file,
    )
    return conclude(pipeline, threshold_db, report, lambda: Evidence.of(recording, setup), **losses)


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
