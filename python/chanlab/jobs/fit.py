"""Writes a scenario that imitates a sounding, or one that replays it."""

import os
from pathlib import Path
from typing import Any

from ..analysis.scenario_fit import fit_warnings
from ..base import yaml_text
from ..base.text_files import write_text
from ..formats.iq_output import refuse_to_overwrite
from ..formats.sounding_folder import files_in
from ..report.labels import spread_text
from ..scenario.schema import Scenario
from ..sounder.sounding import Sounding


def fit(folder: str, output: str, threshold_db: float | None, replays: bool) -> dict[str, Any]:
    refuse_to_overwrite([Path(output)], files_in(folder))
    sounding = Sounding.load(folder, threshold_db)
    summary, setup = sounding.summary(), sounding._figures.setup
    warnings = summary["warnings"]
    if replays:
        beside = os.path.relpath(Path(folder).resolve(), Path(output).resolve().parent)
        keys: dict[str, Any] = {"replay": {"sounding": beside, "loop": True}}
        if setup.engine_links > 1:
            keys["antennas"] = {"tx": setup.transmitters, "rx": setup.receivers}
        scenario = Scenario.from_dict(keys)
    else:
        scenario = sounding.fit()
        warnings += fit_warnings(sounding._figures)
    heading = (
        f"# From {summary['snapshots']} snapshots, down to {summary['threshold_db']:.0f} dB "
        "below the peak.\n# RMS delay spread: "
        f"{spread_text(summary['rms_delay_spread_s'], summary.get('spread_floor_s'))}. Gain: "
        f"{summary['total_gain_db']:.1f} dB.\n"
    )
    write_text(output, heading + yaml_text.dump(scenario.to_dict()))
    return {"scenario": scenario.to_dict(), "warnings": warnings}
