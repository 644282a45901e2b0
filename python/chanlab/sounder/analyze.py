"""Statistics of a stored sounding, or of another instrument's file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..analysis.channel_statistics import Measurement, channel_statistics
from ..analysis.instruments.imported_file import ImportOptions, measure_file
from ..analysis.sounding import Link
from ..analysis.timeline import step_warnings
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.overwriting import files_in, holds_sounding
from ..campaign.route.join import Route, join_route
from .sounding import Sounding

_MOST_STEPS = 100_000


@dataclass(frozen=True)
class Analysis:
    summary: dict[str, Any]
    measurement: Measurement
    link: Link | None
    settings: dict[str, Any]


def sounding_folder_of(path: Path, options: ImportOptions) -> Path | None:
    """The stored sounding that it is, or is a file of. None for another instrument's file."""
    if holds_sounding(path.parent) and path in files_in(path.parent):
        path = path.parent
    if not path.is_dir():
        return None
    if options != ImportOptions():
        raise refusal("axes_for_sounding", path=path)
    return path


def _timeline_keys(
    sounding: Sounding, every_s: float, route: Route | None, threshold_db: float | None
) -> dict[str, Any]:
    if (count := sounding._span_s() / every_s) > _MOST_STEPS:
        raise refusal("too_many_steps", every_s=every_s, count=count, most_steps=_MOST_STEPS)
    figures = sounding._figures
    rows = [step.row() for step in sounding._steps(every_s, threshold_db)]
    keys: dict[str, Any] = {"timeline": rows, "warnings": step_warnings(rows)}
    if route:
        keys["path_loss"], warnings = join_route(rows, route, figures.report.start_utc)
        keys["calibrated"] = figures.setup.calibration is not None
        keys["warnings"] += warnings
    if figures.gaps and not figures.report.lost_samples:
        keys["warnings"].append(Notice("gap_lengths_unknown", gaps=figures.gaps))
    return keys


def analyze(
    path: Path,
    options: ImportOptions,
    threshold_db: float | None,
    excess_db: float,
    fade_db: float,
    every_s: float | None = None,
    route: Route | None = None,
) -> Analysis:
    settings: dict[str, Any] = {"source": str(path), "excess_db": excess_db, "fade_db": fade_db}
    if folder := sounding_folder_of(path, options):
        sounding = Sounding.load(folder, threshold_db)
        summary = sounding._statistics(excess_db, fade_db)
        link, setup = sounding._figures.main, sounding._figures.setup
        measurement = Measurement.of_link(link)
        settings |= {name: summary[name] for name in ("probe", "sample_rate_hz", "averages")}
        settings |= {"tracking": setup.tracking, "calibrated": setup.calibration is not None}
        if every_s:
            keys = _timeline_keys(sounding, every_s, route, threshold_db)
            summary |= keys | {"warnings": summary["warnings"] + keys["warnings"]}
            settings["every_s"] = every_s
    elif every_s:
        raise refusal("every_needs_sounding", path=path)
    else:
        (summary, measurement, _), link = measure_file(path, options, threshold_db), None
        summary |= channel_statistics(measurement, excess_db, fade_db)
        settings |= {name: value for name, value in vars(options).items() if value is not None}
    settings["threshold_db"] = round(summary["threshold_db"], 1)
    return Analysis(summary, measurement, link, settings)
