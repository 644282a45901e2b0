"""Writes a scenario that imitates a sounding, or one that replays it."""

import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..analysis.fit.profile_fit import fit_profile
from ..analysis.fit.scenario_fit import fit_scenario, fit_warnings
from ..analysis.fit.timeline_fit import check_stage_count, fit_timeline
from ..analysis.instruments.imported_file import ImportOptions, measure_file
from ..base import yaml_text
from ..base.errors import InputError, refusal
from ..base.notices import Notice
from ..base.overwriting import refuse_to_overwrite
from ..base.results import Omitted
from ..base.text_files import write_text
from ..emulator.emulator import Emulator
from ..report.labels import spread_text
from ..scenario.schema import Scenario
from .analyze import sounding_folder_of
from .fitted_file import write_fit
from .sounding_data import SoundingData


@dataclass(frozen=True, kw_only=True)
class Fit:
    scenario: Mapping[str, object]
    columns: Omitted[list[dict[str, str]]] = None
    warnings: list[Notice]


def _check_opens(text: str, scenario: Scenario, rate_hz: float) -> None:
    """Many stages of many paths can pass the limits of a file, or of the emulator."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            write_text(Path(folder, "scenario"), text)
            Emulator(Scenario.load(Path(folder, "scenario")), rate_hz)
    except InputError as error:
        reason = error.notice
        reason.subjects = ()  # The temporary file means nothing to the user.
        stages = len(scenario.timeline or ())
        raise refusal("stages_unplayable", count=stages, reason=reason) from None


def _fit_file(path: Path, output: str, options: ImportOptions, threshold_db: float | None) -> Fit:
    summary, measurement, fixed_gains, *_ = measure_file(path, options, threshold_db)
    scenario, warnings = fit_profile(measurement, fixed_gains)
    heading = f"# RMS delay spread: {spread_text(measurement.profile.rms_delay_spread_s, None)}.\n"
    warnings += write_fit(output, heading + yaml_text.dump(scenario.to_dict()))
    return Fit(
        scenario=scenario.to_dict(), columns=summary.columns, warnings=summary.warnings + warnings
    )


def fit(
    source: str,
    output: str,
    threshold_db: float | None,
    replays: bool,
    every_s: float | None,
    options: ImportOptions,
) -> Fit:
    refuse_to_overwrite([Path(output)], [source])
    if (folder := sounding_folder_of(Path(source), options)) is None:
        if (replays or every_s) and Path(source).exists():
            raise refusal("replay_needs_sounding", source=source)
        return _fit_file(Path(source), output, options, threshold_db)
    sounding = SoundingData.load(folder, threshold_db)
    summary, setup = sounding.figures.summary, sounding.figures.setup
    warnings = list(summary.warnings)
    if replays:
        beside = os.path.relpath(folder.resolve(), Path(output).resolve().parent)
        keys: dict[str, Any] = {"replay": {"sounding": beside, "loop": True}}
        if setup.engine_links > 1:
            keys["antennas"] = {"tx": setup.transmitters, "rx": setup.receivers}
        scenario = Scenario.from_dict(keys)
    elif every_s:
        check_stage_count(sounding.span_s, every_s)
        steps = sounding.steps(every_s, threshold_db)
        scenario, of_stages = fit_timeline(steps, sounding.figures, sounding.frequency_hz)
        warnings += of_stages
    else:
        scenario = fit_scenario(sounding.figures, sounding.frequency_hz)
        warnings += fit_warnings(sounding.figures)
    delay = sounding.figures.delay
    heading = (
        f"# From {summary.main.snapshots} snapshots, down to {delay.threshold_db:.0f} dB "
        "below the peak.\n# RMS delay spread: "
        f"{spread_text(delay.rms_delay_spread_s.number, delay.spread_floor_s)}. Gain: "
        f"{sounding.figures.total_gain_db:.1f} dB.\n"
    )
    text = heading + yaml_text.dump(scenario.to_dict())
    if every_s:
        _check_opens(text, scenario, setup.sample_rate_hz)
    warnings += write_fit(output, text)
    return Fit(scenario=scenario.to_dict(), warnings=warnings)
