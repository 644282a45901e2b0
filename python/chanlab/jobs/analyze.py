"""Statistics of a stored sounding, or of another instrument's file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.channel_statistics import Measurement, channel_statistics
from ..analysis.imported import along_delay, even_step, measure_responses, responses_of_sweeps
from ..analysis.sounding import Link
from ..analysis.timeline import step_warnings
from ..base.arrays import Array
from ..base.errors import InputError
from ..base.overwriting import files_in, holds_sounding
from ..formats.measured_files import Measured, read_measured
from ..sounder.sounding import Sounding
from .route import Route, join_route

_MOST_STEPS = 100_000


@dataclass(frozen=True)
class ImportOptions:
    variable: str | None = None
    tap_s: float | None = None
    interval_s: float | None = None
    band_hz: tuple[float, float] | None = None
    delay_axis: int | None = None


@dataclass(frozen=True)
class Analysis:
    summary: dict[str, Any]
    measurement: Measurement
    link: Link | None
    settings: dict[str, Any]


def _in_band(
    measured: Measured, frequencies: Array, band_hz: tuple[float, float] | None
) -> tuple[Array, Array]:
    kept = (
        (frequencies >= min(band_hz)) & (frequencies <= max(band_hz))
        if band_hz
        else frequencies >= 0
    )
    if kept.sum() < 16:
        raise InputError(
            f"{kept.sum()} points lie in the band; give 16 or more, within "
            f"{frequencies.min():g} to {frequencies.max():g} Hz"
        )
    return measured.values[:, kept], frequencies[kept]


def _imported(
    path: Path, options: ImportOptions, threshold_db: float | None
) -> tuple[dict[str, Any], Measurement]:
    measured = read_measured(path, options.variable)
    responses, pulse_s, start_s = measured.values.astype(complex), 0.0, 0.0
    if measured.is_sweep and measured.axis is not None:
        responses, tap_s, pulse_s = responses_of_sweeps(
            *_in_band(measured, measured.axis, options.band_hz)
        )
        early = responses.shape[1] // 16  # the window spreads a path at zero delay to both sides
        responses, start_s = np.roll(responses, early, axis=1), -early * tap_s
    elif options.band_hz:
        raise InputError(f"--band is for a sweep, and {path} has no frequencies; leave it out")
    elif measured.axis is not None:
        tap_s, start_s = even_step(measured.axis, "s"), float(measured.axis[0])
    else:
        in_rows = along_delay(responses) if options.delay_axis is None else options.delay_axis == 1
        responses, tap_s = responses if in_rows else responses.T, options.tap_s or 0.0
        if options.delay_axis is None and min(responses.shape) > 1:
            measured.warnings.append(
                f"read as {len(responses)} responses of {responses.shape[1]} taps; if it is the "
                "other way, give --delay-axis"
            )
    measurement = measure_responses(
        responses, tap_s or 1, pulse_s, options.interval_s, threshold_db
    )
    summary = measurement.profile.summary()
    if not tap_s:
        also = "".join(f" (and {warning})" for warning in summary["warnings"])
        raise InputError(
            f"{path} does not tell its tap spacing; give --tap-spacing in seconds{also}"
        )
    del summary["total_gain_db"]  # peaks alone do not add up to it
    summary["peak_delay_s"] = start_s + measurement.profile.strongest_lag * tap_s
    summary["warnings"] += measured.warnings
    return summary, measurement


def _timeline_keys(
    sounding: Sounding, every_s: float, route: Route | None, threshold_db: float | None
) -> dict[str, Any]:
    if (count := sounding._span_s() / every_s) > _MOST_STEPS:
        raise InputError(
            f"--every {every_s:g} gives {count:.0f} steps; give one for {_MOST_STEPS:,} or fewer"
        )
    figures = sounding._figures
    rows = [step.row() for step in sounding._steps(every_s, threshold_db)]
    keys: dict[str, Any] = {"timeline": rows, "warnings": step_warnings(rows)}
    if route:
        keys["path_loss"], warnings = join_route(rows, route, figures.report.start_utc)
        keys["calibrated"] = figures.setup.calibration is not None
        keys["warnings"] += warnings
    if figures.gaps and not figures.report.lost_samples:
        keys["warnings"].append(
            f"nothing tells how long the {figures.gaps} gaps were, so later times are early"
        )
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
    if holds_sounding(path.parent) and path in files_in(path.parent):
        path = path.parent
    if path.is_dir():
        if options != ImportOptions():
            raise InputError(
                f"{path} is a sounding, which knows its own axes; leave those options out"
            )
        sounding = Sounding.load(path, threshold_db)
        summary = sounding.statistics(excess_db, fade_db)
        link, setup = sounding._figures.main, sounding._figures.setup
        measurement = Measurement.of_link(link)
        settings |= {name: summary[name] for name in ("probe", "sample_rate_hz", "averages")}
        settings |= {"tracking": setup.tracking, "calibrated": setup.calibration is not None}
        if every_s:
            keys = _timeline_keys(sounding, every_s, route, threshold_db)
            summary |= keys | {"warnings": summary["warnings"] + keys["warnings"]}
            settings["every_s"] = every_s
    elif every_s:
        raise InputError(f"--every is for a stored sounding, and {path} is none; leave it out")
    else:
        (summary, measurement), link = _imported(path, options, threshold_db), None
        summary |= channel_statistics(measurement, excess_db, fade_db)
        settings |= {name: value for name, value in vars(options).items() if value is not None}
    settings["threshold_db"] = round(summary["threshold_db"], 1)
    return Analysis(summary, measurement, link, settings)
