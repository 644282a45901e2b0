"""Describes a drive or a walk as a scenario with a stage for each step."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import to_db
from ...base.errors import refusal
from ...base.notices import Notice
from ...scenario.schema import MOST_STAGES, Scenario
from ..sounding import SoundingFigures
from ..timeline import Step
from .scenario_fit import (
    FittedPath,
    carrier_keys,
    coupling_keys,
    fit_warnings,
    fitted_paths,
    path_keys,
)

_FADE_SHARE = 0.25  # of a stage; longer cross-fades would blur the steps that were measured
_LEAST_SHARE = 0.25  # a shorter last step tells little, and only lengthens the one before


class _Stage(NamedTuple):
    duration_s: float
    paths: list[FittedPath]
    gain: float
    floor: float
    keys: dict[str, Any]


def _stages(steps: Iterable[Step], warnings: list[Notice]) -> list[_Stage]:
    stages: list[_Stage] = []
    rough, unheard = [], 0
    for step in steps:
        if stages and step.duration_s < _LEAST_SHARE * stages[-1].duration_s:
            stages[-1] = stages[-1]._replace(duration_s=stages[-1].duration_s + step.duration_s)
        elif step.figures:
            link, keys = step.figures.main, coupling_keys(step.figures)
            gain, floor = link.profile.total_gain, link.profile.floor
            stages.append(_Stage(step.duration_s, fitted_paths(link), gain, floor, keys))
            rough += (step.figures.summary.warnings + fit_warnings(step.figures))[-1:]
        elif stages:
            stages.append(stages[-1]._replace(duration_s=step.duration_s, gain=stages[-1].floor))
            unheard += 1
    if rough:
        warnings.append(
            Notice("stages_have_warnings", count=len(rough), stages=len(stages), first=rough[0])
        )
    if unheard:
        warnings.append(Notice("stages_without_probe", unheard=unheard, count=len(stages)))
    return stages


def check_stage_count(duration_s: float, every_s: float) -> None:
    if duration_s / every_s > MOST_STAGES - 1:
        raise refusal(
            "too_many_stages",
            every_s=every_s,
            stages=duration_s / every_s,
            most_stages=MOST_STAGES,
            least_s=1.01 * duration_s / (MOST_STAGES - 1),
        )


def fit_timeline(
    steps: Iterable[Step], whole: SoundingFigures, carrier_hz: float | None
) -> tuple[Scenario, list[Notice]]:
    """Returns a scenario with a stage for each step, and warnings.

    The stages share one delay axis, and their mean gain over time is 1.
    """
    warnings: list[Notice] = []
    stages = _stages(steps, warnings)
    if not stages:
        raise refusal("no_step_with_probe")
    zero_lag = min(stage.paths[0].lag for stage in stages)
    mean_gain = np.average(
        [each.gain for each in stages], weights=[each.duration_s for each in stages]
    )
    timeline = [
        {
            "duration_s": float(f"{stage.duration_s:.9g}"),
            "fade_s": float(f"{_FADE_SHARE * stages[index - 1].duration_s:.4g}"),
            "gain_db": round(float(to_db(stage.gain / mean_gain)), 2) + 0.0,
            "paths": path_keys(stage.paths, zero_lag, whole.setup.sample_rate_hz),
            **stage.keys,
        }
        for index, stage in enumerate(stages)
    ]
    keys = carrier_keys(carrier_hz) | coupling_keys(whole) | {"timeline": timeline}
    return Scenario.from_dict(keys), warnings
