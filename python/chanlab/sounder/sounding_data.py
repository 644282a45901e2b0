"""A sounding's figures together with its snapshots, which a `Sounding` shows to programs."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ..analysis.sounding import SoundingFigures
from ..analysis.timeline import Step, steps_of
from ..base.text_files import FileName
from ..probing.snapshots import Snapshots
from ..runtime.progress import counted
from .store.sounding_folder import StoredSounding
from .store.stored_figures import measure_stored
from .stores import FolderView

Batches = Callable[[], Iterator[Snapshots]]


@dataclass(frozen=True)
class SoundingData:
    figures: SoundingFigures
    batches: Batches
    frequency_hz: float | None

    @classmethod
    def load(cls, folder: FileName, threshold_db: float | None) -> "SoundingData":
        stored = StoredSounding(folder)
        figures = measure_stored(stored, threshold_db)
        view = FolderView(stored.folder, figures.main.profile.snapshots)
        return cls(figures, view.batches, stored.frequency_hz)

    @property
    def span_s(self) -> float:
        """The time from its first snapshot to its last, with the samples known to be lost."""
        figures, setup = self.figures, self.figures.setup
        lost = (figures.report.lost_samples or 0) / setup.input_ratio
        return (figures.last_start - figures.first_start + lost) / setup.sample_rate_hz

    def steps(self, every_s: float, threshold_db: float | None) -> Iterable[Step]:
        steps = steps_of(self.batches(), self.figures.setup, every_s, threshold_db)
        return counted(steps, int(self.span_s / every_s) + 1, "steps")
