"""The one path from samples to snapshots to figures.

The native sounder turns samples into snapshots, called either by `fed_pipeline` or by the block
sliding_correlator. A Pipeline turns snapshots into figures. Files, arrays, live runs and
flowgraphs all end in one.
"""

from collections.abc import Iterable
from typing import Protocol

from .. import _native
from ..analysis.accumulate.accumulator import Accumulator
from ..analysis.input_report import InputReport
from ..analysis.sounding import SoundingFigures
from ..base.notices import Notice, Option
from ..probing.probe_filters import hides_period_rates
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots
from ..recordings.recording import Chunk, Extent
from ..recordings.sample_types import LARGEST_VALUE
from .correlator_spec import correlator_spec

_BATCH_TAPS = 1 << 19  # Python's part costs much the same for any batch.
_BATCH_SNAPSHOTS = 1 << 14  # Short codes stop at this many.


class Store(Protocol):
    """Where a pipeline keeps its snapshots."""

    def add(self, snapshots: Snapshots) -> None: ...

    def finish(self, figures: SoundingFigures) -> None:
        """More snapshots may follow, if a flowgraph starts again."""


class Pipeline:
    def __init__(self, setup: SounderSetup, store: Store | None = None) -> None:
        self.setup, self._accumulator, self._store = setup, Accumulator(setup), store
        self.hits_at_end = 0  # periods lost to interference, which no snapshot's record tells of

    @property
    def count(self) -> int:
        return self._accumulator.count

    def add(self, snapshots: Snapshots) -> None:
        if self._store and len(snapshots.records):
            self._store.add(snapshots)
        self._accumulator.add(snapshots)

    def figures(
        self, threshold_db: float | None = None, report: InputReport | None = None
    ) -> SoundingFigures | None:
        """Returns None if no link shows the probe. `report` is the input's own, if it has one."""
        return self._accumulator.result(threshold_db, report)

    def store(self, figures: SoundingFigures) -> None:
        if self._store:
            self._store.finish(figures)

    def finish(self) -> SoundingFigures | None:
        """Gives the figures, and stores them."""
        if figures := self.figures():
            self.store(figures)
        return figures


def _add(sounder: _native.Sounder, chunk: Chunk | Extent) -> int:
    """Returns how many snapshots the sounder then holds."""
    if isinstance(chunk, Chunk):
        return sounder.add(chunk.samples)
    held, invalid = sounder.add_from_file(
        chunk.descriptor, chunk.first_byte, chunk.frames, LARGEST_VALUE
    )
    chunk.count_invalid(invalid)
    return held


def fed_pipeline(
    chunks: Iterable[Chunk | Extent], setup: SounderSetup, store: Store | None = None
) -> Pipeline:
    """Returns a pipeline that has taken all of the chunks, and is ready to finish."""
    taps = setup.receivers * setup.transmitters * setup.probe.taps
    batch = max(1, min(_BATCH_SNAPSHOTS, _BATCH_TAPS // taps))
    pipeline, sounder = Pipeline(setup, store), _native.Sounder(correlator_spec(setup), 2 * batch)

    def pass_on() -> None:
        responses, records, power_sum = sounder.take()
        pipeline.add(Snapshots(responses, records, power_sum=power_sum))

    for chunk in chunks:
        if chunk.lost_before:
            sounder.mark_gap(chunk.lost_before)
        if _add(sounder, chunk) >= batch:
            pass_on()
    sounder.finish()
    pass_on()
    pipeline.hits_at_end = sounder.unreported_hits()
    return pipeline


def setup_warnings(setup: SounderSetup) -> list[Notice]:
    half_rate_hz = 0.5 / setup.period_s
    if setup.searched_cfo_hz <= half_rate_hz or not hides_period_rates(setup.probe):
        return []
    return [
        Notice(
            "carrier_offset_ambiguous", half_rate_hz=2 * half_rate_hz, max_cfo_hz=int(half_rate_hz)
        )
    ]


def no_probe_found(setup: SounderSetup) -> Notice:
    searched = f"carrier offsets to ±{setup.searched_cfo_hz:g} Hz"
    runs = f", {setup.averages} periods to average" if setup.averages > 1 else ""
    return Notice(
        "no_probe_found",
        description=setup.probe.description,
        searched=searched,
        runs=runs,
        option=Option("max_cfo_hz" if setup.tracking else "no_tracking"),
    )
