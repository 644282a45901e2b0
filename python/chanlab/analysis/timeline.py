"""The figures of one step of a run after another, in memory that holds one step."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, NamedTuple

import numpy as np

from ..base.errors import refusal
from ..base.notices import Notice
from ..base.results import Inline, intervals_of, keys_of, reasons_of
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots
from .accumulate.accumulator import Accumulator
from .channel_statistics import Measurement, k_factor_figure, statistics_warnings
from .intervals import Interval
from .sounding import SoundingFigures


@dataclass(frozen=True, kw_only=True)
class StepRow:
    """A row of the timeline. What the step does not show is None, and `withheld` says why."""

    time_s: float
    duration_s: float
    snapshots: int = 0
    gaps: int | None = None
    total_gain_db: float | None = None
    rms_delay_spread_s: float | None = None
    spread_floor_s: float | None = None
    mean_excess_delay_s: float | None = None
    dynamic_range_db: float | None = None
    threshold_db: float | None = None
    doppler_spread_hz: float | None = None
    doppler_shift_hz: float | None = None
    cfo_hz: float | None = None
    k_factor_db: float | None = None
    path_count: int | None = None
    warnings: list[Notice]
    place: Annotated[Inline[dict[str, float | None]], Notice("off_the_track")] = field(
        default_factory=dict
    )
    intervals: Inline[Mapping[str, Interval]] = field(default_factory=dict)
    withheld: Mapping[str, Notice] = field(default_factory=dict)


def _nulls_of(row: StepRow) -> list[str]:
    return [key for key, value in keys_of(row).items() if value is None]


class Step(NamedTuple):
    time_s: float  # of its start, after the input's first sample
    duration_s: float
    figures: SoundingFigures | None  # None if the probe was not heard

    def row(self) -> StepRow:
        time_s, duration_s, figures = self
        if figures is None:
            unheard = Notice("probe_not_heard")
            row = StepRow(time_s=time_s, duration_s=duration_s, warnings=[unheard])
            return replace(row, withheld=dict.fromkeys(_nulls_of(row), unheard))
        summary, delay, doppler = figures.summary, figures.delay, figures.summary.main.doppler
        measurement = Measurement.of_link(figures.main)
        k_db = k_factor_figure(measurement)
        row = StepRow(
            time_s=time_s,
            duration_s=duration_s,
            snapshots=summary.main.snapshots,
            gaps=summary.gaps,
            total_gain_db=figures.total_gain_db,
            rms_delay_spread_s=delay.rms_delay_spread_s.value,
            spread_floor_s=delay.spread_floor_s,
            mean_excess_delay_s=delay.mean_excess_delay_s.value,
            dynamic_range_db=delay.dynamic_range_db.value,
            threshold_db=delay.threshold_db,
            doppler_spread_hz=doppler.doppler_spread_hz.value if doppler else None,
            doppler_shift_hz=doppler.doppler_shift_hz.value if doppler else None,
            cfo_hz=summary.cfo_hz,
            k_factor_db=k_db.value,
            path_count=len(summary.main.paths),
            warnings=summary.warnings + statistics_warnings(measurement),
        )
        measured = keys_of(summary) | {"k_factor_db": k_db}
        reasons = reasons_of(measured) | {"spread_floor_s": Notice("no_spread_floor")}
        return replace(
            row,
            intervals=intervals_of({key: measured.get(key) for key in keys_of(row)}),
            withheld={key: reasons[key] for key in _nulls_of(row)},
        )


class _Part(NamedTuple):
    step: int
    snapshots: Snapshots
    end_s: float


def _parts(batches: Iterable[Snapshots], setup: SounderSetup, every_s: float) -> Iterator[_Part]:
    lost, step = 0.0, 0
    for batch in batches:
        losses = lost + np.cumsum(batch.records["lost_samples"])
        times_s, lost = (batch.records["start_sample"] + losses) / setup.sample_rate_hz, losses[-1]
        # An edited table may go back in time, and a step cannot.
        steps = np.maximum.accumulate(np.maximum(times_s // every_s, step)).astype(int)
        edges = np.flatnonzero(np.diff(steps, prepend=-1, append=-1))
        for first, end in itertools.pairwise(edges):
            step, end_s = int(steps[first]), times_s[end - 1] + setup.period_s * setup.averages
            yield _Part(step, batch.part(first, end), float(end_s))


def steps_of(
    batches: Iterable[Snapshots], setup: SounderSetup, every_s: float, threshold_db: float | None
) -> Iterator[Step]:
    """Yields each step, from the step of the first snapshot to that of the last, which ends with
    it.
    """
    if every_s < (snapshot_s := setup.period_s * setup.averages):
        raise refusal("step_too_short", every_s=every_s, snapshot_s=snapshot_s)
    held, next_number, end_s = None, None, 0.0
    for number, parts in itertools.groupby(_parts(batches, setup, every_s), lambda part: part.step):
        if held and next_number is not None:
            yield held
            yield from (
                Step(empty * every_s, every_s, None) for empty in range(next_number, number)
            )
        accumulator = Accumulator(setup)
        for part in parts:
            accumulator.add(part.snapshots)
            end_s = part.end_s
        held, next_number = (
            Step(number * every_s, every_s, accumulator.result(threshold_db)),
            number + 1,
        )
    if held:
        yield held._replace(duration_s=min(every_s, end_s - held.time_s))


def step_warnings(rows: list[StepRow]) -> list[Notice]:
    if not (warned := [row for row in rows if row.warnings]):
        return []
    return [
        Notice(
            "steps_have_warnings",
            count=len(warned),
            steps=len(rows),
            time_s=warned[0].time_s,
            first=warned[0].warnings[0],
        )
    ]
