"""Writes a scenario that imitates a sounding, or one that replays it."""

import os
from pathlib import Path
from typing import Any

from ..analysis.scenario_fit import fit_scenario
from ..base import yaml_text
from ..base.text_files import write_text
from ..base.units import quantity
from ..formats.iq_output import refuse_to_overwrite
from ..formats.sounding_folder import StoredSounding, files_in
from ..formats.stored_figures import measure_stored
from ..scenario.schema import Scenario


def fit(folder: str, output: str, threshold_db: float | None, replays: bool) -> dict[str, Any]:
    stored = StoredSounding(folder)
    refuse_to_overwrite([Path(output)], files_in(folder))
    sounding, setup = measure_stored(stored, threshold_db), stored.setup
    summary, warnings = sounding.summary, list(sounding.summary["warnings"])
    if replays:
        beside = os.path.relpath(Path(folder).resolve(), Path(output).resolve().parent)
        keys: dict[str, Any] = {"replay": {"sounding": beside, "loop": True}}
        if setup.engine_links > 1:
            keys["antennas"] = {"tx": setup.transmitters, "rx": setup.receivers}
        scenario = Scenario.from_dict(keys)
    else:
        scenario = fit_scenario(sounding, stored.frequency_hz)
        if sounding.main.path_spectra is None:
            warnings.append("the sounding is too short to show fading, so the paths are static")
    heading = (
        f"# From {summary['snapshots']} snapshots, down to {summary['threshold_db']:.0f} dB "
        "below the peak.\n# They showed an RMS delay spread of "
        f"{quantity(summary['rms_delay_spread_s'], 's')} and a gain of "
        f"{summary['total_gain_db']:.1f} dB.\n"
    )
    write_text(output, heading + yaml_text.dump(scenario.to_dict()))
    return {"scenario": scenario.to_dict(), "warnings": warnings}
