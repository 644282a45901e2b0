"""Statistics of a stored sounding, or of another instrument's file."""

from dataclasses import replace
from pathlib import Path

from ..analysis.analysis_result import Analysis, AnalysisResult, MeasuredRun, RouteFit, analysis_of
from ..analysis.channel_statistics import Measurement
from ..analysis.instruments.imported_file import Imported, ImportOptions, measure_file
from ..analysis.timeline import step_warnings
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.overwriting import files_in, holds_sounding
from ..campaign.route.join import Route, join_route
from .sounding_data import SoundingData

_MOST_STEPS = 100_000


def sounding_folder_of(path: Path, options: ImportOptions) -> Path | None:
    """Returns the stored sounding that it is, or is a file of.

    None for another instrument's file.
    """
    if holds_sounding(path.parent) and path in files_in(path.parent):
        path = path.parent
    if not path.is_dir():
        return None
    if options != ImportOptions():
        raise refusal("axes_for_sounding", path=path)
    return path


def _with_timeline(
    result: AnalysisResult,
    sounding: SoundingData,
    every_s: float,
    route: Route | None,
    threshold_db: float | None,
) -> AnalysisResult:
    if (count := sounding.span_s / every_s) > _MOST_STEPS:
        raise refusal("too_many_steps", every_s=every_s, count=count, most_steps=_MOST_STEPS)
    figures, along = sounding.figures, None
    rows = [step.row() for step in sounding.steps(every_s, threshold_db)]
    warnings = result.warnings + step_warnings(rows)
    if route:
        fit, of_route = join_route(rows, route, figures.report.start_utc)
        along = RouteFit(path_loss=fit, calibrated=figures.setup.calibration is not None)
        warnings += of_route
    if figures.gaps and not figures.report.lost_samples:
        warnings.append(Notice("gap_lengths_unknown", gaps=figures.gaps))
    return replace(result, timeline=rows, route=along, warnings=warnings)


def analyze(
    path: Path,
    options: ImportOptions,
    threshold_db: float | None,
    excess_db: float,
    fade_db: float,
    every_s: float | None = None,
    route: Route | None = None,
) -> Analysis:
    settings: dict[str, object] = {"source": str(path), "excess_db": excess_db, "fade_db": fade_db}
    if folder := sounding_folder_of(path, options):
        sounding = SoundingData.load(folder, threshold_db)
        summary, link, setup = (
            sounding.figures.summary,
            sounding.figures.main,
            sounding.figures.setup,
        )
        measurement = Measurement.of_link(link)
        source: MeasuredRun | Imported = MeasuredRun(sounding.figures, sounding.batches)
        result = analysis_of(summary, measurement, excess_db, fade_db)
        settings |= {key: getattr(summary, key) for key in ("probe", "sample_rate_hz", "averages")}
        settings |= {"tracking": setup.tracking, "calibrated": setup.calibration is not None}
        if every_s:
            result = _with_timeline(result, sounding, every_s, route, threshold_db)
            settings["every_s"] = every_s
    elif every_s:
        raise refusal("every_needs_sounding", path=path)
    else:
        source = measure_file(path, options, threshold_db)
        measurement = source.measurement
        result = analysis_of(source.summary, measurement, excess_db, fade_db)
        settings |= {name: value for name, value in vars(options).items() if value is not None}
    if delay := result.summary.main.delay:
        settings["threshold_db"] = round(delay.threshold_db, 1)
    return Analysis(result, measurement, source, settings)
