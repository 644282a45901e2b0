"""Blocks that take the sliding correlator's output. Their Python runs apart from the stream."""

import importlib
import itertools
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pmt
from gnuradio import gr

from .. import _native
from ..analysis.sounding import Sounding
from ..analysis.tally import Tally
from ..base.arrays import Array
from ..base.errors import InputError
from ..base.records import positive, text
from ..base.text_files import FileName
from ..formats import sounding_folder
from ..formats.sounding_folder import SoundingWriter
from ..probing.probes import Probe
from ..probing.setup import SounderSetup, setup_of
from ..probing.snapshots import Snapshots

_QUEUE_S, _MOST_QUEUED_TAPS = 1.0, 1 << 23


class SnapshotSink(_native.snapshot_sink):
    """`take` must not refer to the block, which holds it. What it returns is published."""

    def __init__(
        self,
        setup: SounderSetup,
        take: Callable[[Snapshots, bool], dict[str, Any] | None],
        drops: bool,
    ) -> None:
        def published(responses: Array, facts: Array, last: bool) -> Any:
            figures = take(Snapshots(responses, facts), last)
            return pmt.PMT_NIL if figures is None else pmt.to_pmt(figures)

        # An import holds the interpreter for so long that a running stream would overflow.
        importlib.import_module("scipy.optimize")
        importlib.import_module("scipy.special")
        taps, links = setup.probe.taps, setup.engine_links
        capacity = min(int(_QUEUE_S / setup.period_s), _MOST_QUEUED_TAPS // (taps * links))
        super().__init__(taps, links, max(8, capacity), drops, published)


class Windows:
    """Measures one stretch of snapshots after another."""

    def __init__(self, setup: SounderSetup, interval_s: float) -> None:
        self.setup, self.interval_s = setup, positive(1e6)(interval_s, "interval_s")
        self.sounding: Sounding | None = None
        self.snapshots = self.gaps = 0
        self._tally, self._first_start = Tally(setup), 0.0
        self._heard_at = -float("inf")

    @property
    def is_locked(self) -> bool:
        return time.monotonic() - self._heard_at < max(
            1.0, 3 * self.setup.period_s * self.setup.averages
        )

    def figures(self) -> dict[str, Any]:
        latest = self.sounding.summary if self.sounding else {}
        return {
            **latest,
            "locked": self.is_locked,
            "total_snapshots": self.snapshots,
            "total_gaps": self.gaps,
        }

    def take(self, snapshots: Snapshots, last: bool) -> dict[str, Any] | None:
        tally, starts = self._tally, snapshots.facts[:, 0]
        is_full = last or not self.is_locked
        if len(starts):
            self._first_start = self._first_start if tally.count else starts[0]
            self.snapshots += len(starts)
            self.gaps += int(snapshots.facts[:, 1].sum())
            self._heard_at = time.monotonic()
            tally.add(snapshots)
            is_full = (
                last
                or starts[-1] - self._first_start >= self.interval_s * self.setup.sample_rate_hz
            )
        # A short remainder would only spoil the last good figures.
        if not is_full or not tally.count or (last and self.sounding):
            return None
        self._tally, sounding = Tally(self.setup), tally.result()
        if sounding and sounding.summary:
            self.sounding = sounding
        if len(starts):
            self._heard_at = time.monotonic()
        return self.figures()


class statistics(SnapshotSink):
    """Publishes the figures of every `interval_s` of signal on the port "figures".

    They are a dictionary with the keys of `chanlab sound --json`. When it falls behind it
    skips snapshots.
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
        super().__init__(setup, windows.take, drops=True)
        self._windows = windows

    def figures(self) -> dict[str, Any]:
        """The latest, with "locked" as it is now."""
        return self._windows.figures()


class Collector:
    """Tallies every snapshot, and stores it until that fails."""

    def __init__(
        self, setup: SounderSetup, folder: Path | None, frequency_hz: float | None
    ) -> None:
        self.folder, self.error = folder, ""
        self.tally = Tally(setup, self._store)
        self._frequency_hz = frequency_hz
        if folder:
            importlib.import_module("sigmf")  # now, and not while the stream runs
        self._writer: SoundingWriter | None = None

    def _fail(self, error: Exception) -> None:
        self.error = (
            self.error or f"cannot write into {self.folder}: {error}; what came before is kept"
        )

    def _store(self, snapshots: Snapshots) -> None:
        if self.folder is None or self.error:
            return
        try:
            if self._writer is None:
                self.folder.mkdir(parents=True, exist_ok=True)
                self._writer = SoundingWriter(self.folder, self.tally.setup, self._frequency_hz)
            self._writer.add(snapshots)
        except (OSError, InputError) as error:
            self._fail(error)

    def take(self, snapshots: Snapshots, _last: bool) -> None:
        self.tally.add(snapshots)

    def store_results(self, sounding: Sounding, title: str) -> None:
        from ..report.sounding_files import store_results

        if self.folder is None or self._writer is None:
            return
        try:
            store_results(self.folder, sounding, title)
        except (OSError, InputError) as error:
            self._fail(error)


class recorder(SnapshotSink):
    """Stores what `chanlab sound --out` stores. The summary and plots come at the stop.

    If `folder` holds a sounding it takes the next of folder-2, folder-3…, as its attribute
    `folder` tells. After a failed write, `error` tells why, and the stream goes on.
    """

    def __init__(
        self,
        probe: Probe | Sequence[Probe],
        sample_rate_hz: float,
        folder: FileName,
        *,
        receivers: int = 1,
        averages: int = 1,
        shifted: bool = False,
        frequency_hz: float | None = None,
    ) -> None:
        setup = setup_of(
            probe, sample_rate_hz, receivers=receivers, averages=averages, shifted=shifted
        )
        if not (name := text(folder, "folder").rstrip("/")):
            raise InputError("folder is empty; name one")
        names = itertools.chain([name], (f"{name}-{count}" for count in itertools.count(2)))
        chosen = Path(next(each for each in names if not sounding_folder.holds_sounding(each)))
        sounding_folder.check_writable(chosen)
        collector = Collector(setup, chosen, frequency_hz)

        def take(snapshots: Snapshots, last: bool) -> None:
            had_failed = collector.error
            collector.take(snapshots, last)
            if last and (sounding := collector.tally.result()):
                collector.store_results(sounding, chosen.name)
            if collector.error and not had_failed:
                gr.logger("recorder").error(collector.error)

        super().__init__(setup, take, drops=False)
        self.folder, self._collector = chosen, collector

    @property
    def error(self) -> str:
        return self._collector.error
