"""All that an analysis gives: the summary, the statistics, and perhaps a timeline."""

from dataclasses import dataclass
from typing import Annotated

from ..base.notices import Notice
from ..base.results import Inline, Omitted
from ..propagation.path_loss_fit import PathLossFit
from .channel_statistics import Measurement, channel_statistics, statistics_warnings
from .instruments.imported_file import ImportedSummary
from .sounding import Link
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


@dataclass(frozen=True)
class Analysis:
    """A result, with what its pictures are drawn from."""

    result: AnalysisResult
    measurement: Measurement
    link: Link | None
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
