"""What the display remembers of the stream, in memory that does not grow."""

import enum
import math
import threading
import time
from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...analysis.sounding import SoundingFigures
from ...analysis.summaries import LinkSummary
from ...base.arrays import Array
from ...base.notices import Notice
from ...probing.probes import tone_of
from ...probing.setup import SounderSetup
from ...probing.snapshots import Snapshots

_ROW_S = 0.01  # This is the least time between the responses that are kept.
_ROWS = 300  # They then span three seconds.
_TONE_ROW_S = 0.001  # Those of CW are tiny, and show fades.
_TONE_ROWS = 1000  # They span one second.
_MOST_HELD_TAPS = 1 << 22
TREND_POINTS = 300
_WARNING_STAYS_S = 10.0  # long enough to read one that came only once


class Lock(enum.Enum):
    NOT_STARTED = "Waiting"
    SEARCHING = "Searching"
    LOCKED = "Locked"
    LOST = "Lock lost"


class Row(NamedTuple):
    number: int  # counts time in steps of Feed.row_s, so a gap skips numbers
    responses: Array  # as (the correlator's outputs, taps)


class TrendPoint(NamedTuple):
    time_s: float  # of its interval's last snapshot
    follows_on: bool  # from the point before, with no gap between them
    links: list[LinkSummary]  # empty if none showed the probe


class SeenWarning(NamedTuple):
    notice: Notice
    link: int | None  # None if it is about the input
    seen_at: float
    is_current: bool = True

    @property
    def subject(self) -> tuple[int | None, str]:
        """The same for two warnings that differ only in their numbers."""
        return self.link, self.notice.code


class Frame(NamedTuple):
    """All that the display shows at one moment. It never changes, so it can be held."""

    lock: Lock
    waited_s: float  # since the last snapshot was taken in, or the search began
    is_analysing: bool  # no snapshots are taken in meanwhile
    has_ended: bool
    gaps: int
    rows: tuple[Row, ...]
    sounding: SoundingFigures | None  # of the last interval, unless the lock is newer than that
    trend: tuple[TrendPoint, ...]
    warnings: tuple[SeenWarning, ...]
    is_too_weak: bool  # the last interval had snapshots, and no link showed the probe


def link_summaries(sounding: SoundingFigures) -> list[LinkSummary]:
    return sounding.summary.links or [sounding.summary.main]


def _warnings_of(sounding: SoundingFigures, now: float) -> list[SeenWarning]:
    links = sounding.summary.links or []
    of_links = [
        SeenWarning(notice, index, now)
        for index, link in enumerate(links)
        for notice in link.warnings
    ]
    told = {warning.notice for warning in of_links}
    others = [notice for notice in sounding.summary.warnings if notice not in told]
    return [SeenWarning(notice, None, now) for notice in others] + of_links


class Feed:
    """The sink's thread adds to it, and the window's thread takes frames."""

    def __init__(self, setup: SounderSetup) -> None:
        self.setup = setup
        self.is_cw = bool(tone_of(setup.probe))
        row_s, rows = (_TONE_ROW_S, _TONE_ROWS) if self.is_cw else (_ROW_S, _ROWS)
        self._snapshot_s = setup.period_s * setup.averages
        self._snapshots_per_row = math.ceil(row_s / self._snapshot_s)
        self.row_s = self._snapshots_per_row * self._snapshot_s
        room = _MOST_HELD_TAPS // (setup.probe.taps * setup.engine_links)
        self.most_rows = max(2, min(rows, room))
        self._mutex = threading.Lock()
        self.begin_stream()

    def begin_stream(self) -> None:
        with self._mutex:
            self._lock, self._heard_at, self._has_ended = Lock.NOT_STARTED, 0.0, False
            self._rows: deque[Row] = deque(maxlen=self.most_rows)
            self._trend: deque[TrendPoint] = deque(maxlen=TREND_POINTS)
            self._sounding: SoundingFigures | None = None
            self._warnings: list[SeenWarning] = []
            self._is_too_weak = self._lock_is_new = self._is_analysing = False
            self._gaps = self._snapshot_number = self._snapshots_in_interval = 0
            self._time_s = 0.0

    def add(self, snapshots: Snapshots, is_locked: bool, last: bool) -> None:
        with self._mutex:
            self._has_ended, self._is_analysing = last, False
            if len(snapshots.records):
                if self._lock is not Lock.LOCKED:
                    self._begin_lock()
                self._add_rows(snapshots)
                self._heard_at = time.monotonic()
            elif self._lock is Lock.NOT_STARTED:
                self._lock, self._heard_at = Lock.SEARCHING, time.monotonic()
            elif self._lock is Lock.LOCKED and not is_locked:
                self._lock = Lock.LOST

    def _begin_lock(self) -> None:
        self._lock, self._lock_is_new = Lock.LOCKED, True
        self._sounding, self._is_too_weak = None, False
        if self.setup.shifted:  # it may have locked to the other transmitter
            self._rows.clear()

    def _add_rows(self, snapshots: Snapshots) -> None:
        times_s = snapshots.records["start_sample"] / self.setup.sample_rate_hz
        # Whole steps are counted, or a clock offset would now and then skip a row.
        steps = np.rint(np.diff(times_s, prepend=self._time_s) / self._snapshot_s)
        numbers = self._snapshot_number + np.cumsum(np.maximum(steps, 1)).astype(int)
        rows = numbers // self._snapshots_per_row
        last_row = self._rows[-1].number if self._rows else -1
        for index in np.flatnonzero(np.diff(rows, prepend=last_row)):
            self._rows.append(Row(int(rows[index]), snapshots.responses[index].copy()))
        self._time_s, self._snapshot_number = float(times_s[-1]), int(numbers[-1])
        self._snapshots_in_interval += len(times_s)
        self._gaps += int(snapshots.records["gaps"].sum())

    def begin_analysis(self) -> None:
        self._is_analysing = True

    def end_interval(self, sounding: SoundingFigures | None) -> None:
        """`sounding` is of the snapshots since the last call, or None if they show no probe."""
        with self._mutex:
            before, self._is_analysing = self._sounding, False
            if before and sounding and before.transmitter_shifts != sounding.transmitter_shifts:
                self._rows.clear()
            self._sounding, self._is_too_weak = sounding, sounding is None
            self._add_trend_point(link_summaries(sounding) if sounding else [])
            self._replace_warnings(_warnings_of(sounding, time.monotonic()) if sounding else [])

    def _add_trend_point(self, links: list[LinkSummary]) -> None:
        elapsed_s = self._time_s - (self._trend[-1].time_s if self._trend else 0.0)
        is_mostly_measured = self._snapshots_in_interval * self._snapshot_s > elapsed_s / 2
        kept = [replace(link, paths=[], warnings=[]) for link in links]
        follows_on = is_mostly_measured and not self._lock_is_new
        self._trend.append(TrendPoint(self._time_s, follows_on, kept))
        self._snapshots_in_interval, self._lock_is_new = 0, False

    def _replace_warnings(self, current: list[SeenWarning]) -> None:
        subjects = {warning.subject for warning in current}
        self._warnings = current + [
            warning._replace(is_current=False)
            for warning in self._warnings
            if warning.subject not in subjects
            and time.monotonic() - warning.seen_at < _WARNING_STAYS_S
        ]

    def frame(self) -> Frame:
        with self._mutex:
            return Frame(
                lock=self._lock,
                waited_s=time.monotonic() - self._heard_at,
                is_analysing=self._is_analysing,
                has_ended=self._has_ended,
                gaps=self._gaps,
                rows=tuple(self._rows),
                sounding=self._sounding,
                trend=tuple(self._trend),
                warnings=tuple(self._warnings),
                is_too_weak=self._is_too_weak,
            )
