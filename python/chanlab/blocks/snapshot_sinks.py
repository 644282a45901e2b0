"""Blocks that take the sliding correlator's output. Their Python runs apart from the stream."""

import importlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pmt

from .. import _native
from ..analysis.summaries import LiveFigures
from ..base.arrays import Array
from ..base.errors import InputError
from ..base.results import as_json
from ..probing.probes import Probe
from ..probing.setup import SounderSetup, setup_of
from ..probing.snapshots import Snapshots
from ..sounder.correlator_spec import response_format
from ..sounder.windows import Windows

_QUEUE_S = 1.0  # This outlasts an analysis.
_MOST_QUEUED_TAPS = 1 << 23  # This bounds the queue at 64 MB.
_FEWEST_QUEUED = 8  # Even the longest code gets a few.

Take = Callable[[Snapshots, bool], LiveFigures | None]


class _Handover:
    """Passes a sink's snapshots on, and tells where a new stream begins."""

    def __init__(self, take: Take, begin_stream: Callable[[], None]) -> None:
        self._take, self._begin_stream = take, begin_stream
        self._last_start = 0.0

    def begin_stream(self) -> None:
        self._last_start = 0.0
        self._begin_stream()

    def __call__(self, responses: Array, records: Array, last: bool) -> Any:
        snapshots, starts = Snapshots(responses, records), records["start_sample"]
        # If unlock() gives a finished correlator more input, only its count from 0 shows that.
        # Untagged responses all start at 0, and are one stream.
        before = np.concatenate([[self._last_start], starts])
        first = 0
        for restart in np.flatnonzero((starts <= before[:-1]) & (before[:-1] > 0)):
            if restart > first:
                self._take(snapshots.part(first, restart), True)
            self._begin_stream()
            first = restart
        self._last_start = before[-1]
        figures = self._take(snapshots.part(first, len(records)), last)
        return pmt.PMT_NIL if figures is None else pmt.to_pmt(as_json(figures))


class SnapshotSink(_native.snapshot_sink):
    """What `take` returns is published. The block holds both functions: they must not hold it."""

    def __init__(
        self,
        setup: SounderSetup,
        take: Take,
        drops: bool,
        begin_stream: Callable[[], None] = lambda: None,
    ) -> None:
        # An import holds the interpreter for so long that a running stream would overflow.
        importlib.import_module("scipy.fft")
        importlib.import_module("scipy.optimize")
        importlib.import_module("scipy.special")
        taps, links = setup.probe.taps, setup.engine_links
        capacity = min(int(_QUEUE_S / setup.period_s), _MOST_QUEUED_TAPS // (taps * links))
        capacity = max(_FEWEST_QUEUED, capacity)
        handover = _Handover(take, begin_stream)
        expected = response_format(setup.probe, setup.sample_rate_hz, setup.averages)
        super().__init__(taps, links, capacity, drops, handover, handover.begin_stream, expected)

    def _refuse_mismatch(self) -> None:
        if self._mismatch:
            raise InputError(self._mismatch)


class statistics(SnapshotSink):
    """Measures the correlator's output, and publishes the figures on the port "figures".

    Each message is a dictionary, as `figures` gives it. When it falls behind it skips snapshots,
    and never holds up the stream.

    Args:
        probe: The correlator's probe, or its list of them.
        sample_rate_hz: That of the correlator's input, in samples per second.
        interval_s: How much signal goes into each set of figures, in seconds.
        receivers: As the correlator has. There is an input for each of its outputs.
        averages: As the correlator has.
        shifted: Whether a second transmitter sends the same probe, 0.4 of a period later.

    Attributes:
        dropped: How many snapshots it has skipped.

    Examples:
        >>> graph, correlator = gr.top_block(), chanlab.sliding_correlator(probe, 1e6)
        >>> statistics = chanlab.statistics(probe, 1e6, interval_s=1)
        >>> graph.connect(blocks.vector_source_c(received), correlator, statistics)
        >>> graph.run()
        >>> round(statistics.figures()["rms_delay_spread_s"] * 1e6, 1)
        2.0
    """

    def __init__(
        self,
        probe: Probe | Sequence[Probe],
        sample_rate_hz: float,
        interval_s: float = 1.0,
        *,
        receivers: int = 1,
        averages: int = 1,
        shifted: bool = False,
    ) -> None:
        setup = setup_of(
            probe, sample_rate_hz, receivers=receivers, averages=averages, shifted=shifted
        )
        windows = Windows(setup, interval_s)
        super().__init__(setup, windows.take, drops=True, begin_stream=windows.begin_stream)
        self._windows = windows

    def figures(self) -> dict[str, Any]:
        """Returns the latest figures, with the keys of `chanlab sound --json` once there are any.

        "locked" tells whether snapshots are coming now. "total_snapshots" and "total_gaps" count
        over the whole stream. If the block's probe, rate or averages were not the correlator's, it
        has stopped the flowgraph, and this raises InputError.

        Examples:
            >>> chanlab.statistics(probe, 1e6).figures()
            {'locked': False, 'total_snapshots': 0, 'total_gaps': 0}
        """
        self._refuse_mismatch()
        return as_json(self._windows.figures())
