"""Writes the fitted arrivals of a campaign as scenarios."""

import re
from dataclasses import replace
from pathlib import Path

from ..base import yaml_text
from ..base.notices import Notice
from ..base.units import quantity
from ..scenario.schema import Scenario
from ..sounder.fitted_file import write_fit
from .area import AreaStatistics, Campaign
from .arrivals_fit import ArrivalsFit

_LONGEST_NAME = 40  # A group's name may be any text, and a file's may not.


def _text(fit: ArrivalsFit, recordings: int) -> str:
    lines = [
        f"Fitted to {recordings} recordings. Each seed draws another room.",
        f"Those rooms have a median RMS delay spread of {quantity(fit.drawn_median_s, 's', 3)}.",
        "It is assumed that the paths arrive at random, and decay exponentially.",
    ]
    if fit.mean_interval_s.withheld:
        lines.append("The paths were not resolved: their interval only gives the roughness seen.")
    lines.append("Add max_doppler_hz, or carrier_hz and speed_m_s, to move through the room.")
    scenario = Scenario.from_dict({"arrivals": fit.keys})
    return "".join(f"# {line}\n" for line in lines) + yaml_text.dump(scenario.to_dict())


def with_scenario_files(result: Campaign, folder: Path) -> Campaign:
    """Writes a file for the whole area and one for each group, and names them in the result."""
    warnings: list[Notice] = []
    taken: set[str] = set()

    def written(area: AreaStatistics, stem: str) -> AreaStatistics:
        if area.arrivals is None:
            return area
        while stem in taken:
            stem += "_"
        taken.add(stem)
        file = folder / f"{stem}.yaml"
        warnings.extend(write_fit(str(file), _text(area.arrivals, area.measured)))
        return replace(area, arrivals=replace(area.arrivals, scenario_file=file.name))

    area, groups = written(result.area, "arrivals"), []
    for group in result.groups:
        words = "-".join(re.findall(r"\w+", group.name.casefold()))[:_LONGEST_NAME]
        groups.append(replace(group, area=written(group.area, f"arrivals-{words}")))
    return replace(result, area=area, groups=groups, warnings=result.warnings + warnings)
