"""The figures of one step of a run after another, in memory that holds one step."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..base.errors import refusal
from ..base.notices import Notice
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots
from .accumulate.tally import Tally
from .channel_statistics import Measurement, k_factor_of, statistics_warnings
from .sounding import SoundingFigures

_OF_THE_SUMMARY = (
    *("total_gain_db", "rms_delay_spread_s", "spread_floor_s", "mean_excess_delay_s"),
    *("dynamic_range_db", "threshold_db", "doppler_spread_hz", "doppler_shift_hz", "cfo_hz"),
)
COLUMNS = (
    "time_s",
    "duration_s",
    "snapshots",
    "gaps",
    *_OF_THE_SUMMARY,
    "k_factor_db",
    "path_count",
)


class Step(NamedTuple):
    time_s: float  # of its start, after the input's first sample
    duration_s: float
    figures: SoundingFigures | None  # None if the probe was not heard

    def row(self) -> dict[str, Any]:
        """A figure that the step does not show is None."""
        row = dict.fromkeys(COLUMNS) | {"time_s": self.time_s, "duration_s": self.duration_s}
        if self.figures is None:
            return row | {"snapshots": 0, "warnings": [Notice("probe_not_heard")]}
        summary, measurement = self.figures.summary, Measurement.of_link(self.figures.main)
        return row | {
            **{key: summary.get(key) for key in ("snapshots", "gaps", *_OF_THE_SUMMARY)},
            "k_factor_db": k_factor_of(measurement),
            "path_count": len(summary["paths"]),
            "warnings": summary["warnings"] + statistics_warnings(measurement),
        }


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
    """From the step of the first snapshot to that of the last, which ends with it."""
    if every_s < (snapshot_s := setup.period_s * setup.averages):
        raise refusal("step_too_short", every_s=every_s, snapshot_s=snapshot_s)
    held, next_number, end_s = None, None, 0.0
    for number, parts in itertools.groupby(_parts(batches, setup, every_s), lambda part: part.step):
        if held and next_number is not None:
            yield held
            yield from (
                Step(empty * every_s, every_s, None) for empty in range(next_number, number)
            )
        tally = Tally(setup)
        for part in parts:
            tally.add(part.snapshots)
            end_s = part.end_s
        held, next_number = Step(number * every_s, every_s, tally.result(threshold_db)), number + 1
    if held:
        yield held._replace(duration_s=min(every_s, end_s - held.time_s))


def step_warnings(rows: list[dict[str, Any]]) -> list[Notice]:
    if not (warned := [row for row in rows if row["warnings"]]):
        return []
    return [
        Notice(
            "steps_have_warnings",
            count=len(warned),
            steps=len(rows),
            time_s=warned[0]["time_s"],
            first=warned[0]["warnings"][0],
        )
    ]
