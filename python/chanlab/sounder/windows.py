"""The figures of one interval of a live stream after another."""

import math
import time
from typing import Protocol

from ..analysis.sounding import SoundingFigures
from ..analysis.summaries import LiveFigures
from ..base.records import positive
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots
from .pipeline import Pipeline

_PATIENCE_S = 1.0  # The lock counts as lost after this long without a snapshot.
_PATIENCE_SNAPSHOTS = 3  # Slow snapshots get longer.


class Watcher(Protocol):
    """Follows the stream as the windows do, and in the same thread."""

    def begin_stream(self) -> None: ...

    def add(self, snapshots: Snapshots, is_locked: bool, last: bool) -> None: ...

    def begin_analysis(self) -> None: ...

    def end_interval(self, sounding: SoundingFigures | None) -> None: ...


class Windows:
    def __init__(
        self, setup: SounderSetup, interval_s: float, watcher: Watcher | None = None
    ) -> None:
        self.setup, self.interval_s = setup, positive(1e6)(interval_s, "interval_s")
        self.threshold_db: float | None = None  # below the peak, down to which paths count
        self._watcher = watcher
        self.begin_stream()

    def begin_stream(self) -> None:
        self.latest: SoundingFigures | None = None
        self.snapshots = self.gaps = 0
        self._pipeline, self._first_start = Pipeline(self.setup), 0.0
        self._heard_at = -math.inf
        if self._watcher:
            self._watcher.begin_stream()

    @property
    def is_locked(self) -> bool:
        snapshot_s = self.setup.period_s * self.setup.averages
        patience_s = max(_PATIENCE_S, _PATIENCE_SNAPSHOTS * snapshot_s)
        return time.monotonic() - self._heard_at < patience_s

    def figures(self) -> LiveFigures:
        latest = self.latest
        return LiveFigures(
            latest=latest.summary if latest else None,
            locked=self.is_locked,
            total_snapshots=self.snapshots,
            total_gaps=self.gaps,
        )

    def _add(self, snapshots: Snapshots) -> bool:
        """Returns whether the window is full."""
        starts = snapshots.records["start_sample"]
        if not self._pipeline.count:
            self._first_start = starts[0]
        self.snapshots += len(starts)
        self.gaps += int(snapshots.records["gaps"].sum())
        self._heard_at = time.monotonic()
        self._pipeline.add(snapshots)
        return bool(starts[-1] - self._first_start >= self.interval_s * self.setup.sample_rate_hz)

    def take(self, snapshots: Snapshots, last: bool) -> LiveFigures | None:
        """Returns the figures when a window ends, as it also does when the probe has gone."""
        has_snapshots = len(snapshots.records) > 0
        is_over = self._add(snapshots) if has_snapshots else not self.is_locked
        if self._watcher:
            self._watcher.add(snapshots, has_snapshots or not is_over, last)
        if last:  # a short remainder would only spoil the last good figures
            is_over = self.latest is None
        if not is_over or not self._pipeline.count:
            return None
        finished, self._pipeline = self._pipeline, Pipeline(self.setup)
        if self._watcher:
            self._watcher.begin_analysis()
        figures = finished.figures(self.threshold_db)
        if figures and figures.summary:  # the summary is worked out here, not in a reader's thread
            self.latest = figures
        if self._watcher:
            self._watcher.end_interval(figures)
        if has_snapshots:  # the time spent on the figures was no silence
            self._heard_at = time.monotonic()
        return self.figures()
