"""All that an analysis gives: the summary, the statistics, and perhaps a timeline."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from ..base.notices import Notice
from ..base.results import Inline, Omitted
from ..probing.snapshots import Snapshots
from ..propagation.path_loss_fit import PathLossFit
from .channel_statistics import Measurement, channel_statistics, statistics_warnings
from .instruments.imported_file import Imported, ImportedSummary
from .sounding import SoundingFigures
from .statistics_summary import ChannelStatistics
from .summaries import SoundingSummary
from .timeline import StepRow


@dataclass(frozen=True, kw_only=True)
class RouteFit:
    path_loss: Annotated[PathLossFit | None, Notice("no_path_loss_fit")]
    calibrated: bool


@dataclass(frozen=True, kw_only=True)
class AnalysisResult:
    summary: Inline[SoundingSummary | ImportedSummary]
    statistics: Inline[ChannelStatistics]
    timeline: Omitted[list[StepRow]] = None
    route: Inline[RouteFit | None] = None
    warnings: list[Notice]


class MeasuredRun(NamedTuple):
    figures: SoundingFigures
    batches: Callable[[], Iterator[Snapshots]]  # This reads the snapshots again.


@dataclass(frozen=True)
class Analysis:
    """A result, with what its pictures are drawn from."""

    result: AnalysisResult
    measurement: Measurement
    source: MeasuredRun | Imported
    settings: dict[str, object]


def analysis_of(
    summary: SoundingSummary | ImportedSummary,
    measurement: Measurement,
    excess_db: float,
    fade_db: float,
) -> AnalysisResult:
    return AnalysisResult(
        summary=summary,
        statistics=channel_statistics(measurement, excess_db, fade_db),
        warnings=summary.warnings + statistics_warnings(measurement),
    )
