"""The levels and the true paths of a running engine, for any number of readers."""

import collections
import itertools
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np

from ... import _native
from ...base.arrays import Array, from_db
from ...base.notices import Notice
from ..link_view import ChannelState, Level, LinkView, TruePaths
from .schedule import Change, Schedule

if TYPE_CHECKING:
    from ..._native import Beginning

S = TypeVar("S")

LEVEL_S = 0.01
_MOST_KEPT = 1024  # A reader that is further behind misses the oldest levels and changes.


class End(NamedTuple):
    ports: int
    headroom_db: float  # It is taken off after the engine.
    is_real: bool = False


class Place(NamedTuple):
    """The numbers that a link and its two ends have in the engine."""

    link: int
    input: int
    output: int


class _Levels:
    """The levels of an engine's inputs, or of its outputs."""

    def __init__(self, ends: Sequence[End], period: int) -> None:
        self._ends, self._period = ends, period
        logged = [
            _native.LoggedEnd(ports, from_db(db) ** 0.5, is_real) for ports, db, is_real in ends
        ]
        self.log = _native.LevelLog(logged, period)
        self.batch_count = 0
        self._batches: collections.deque[tuple[Array, ...]] = collections.deque(maxlen=_MOST_KEPT)
        self._lock = threading.Lock()

    def drain(self) -> None:
        with self._lock:
            if len((batch := self.log.take())[0]):
                self._batches.append(batch)
                self.batch_count += 1

    def since(self, batch_count: int, end: int) -> tuple[list[Level], int]:
        """Returns an end's levels after so many batches, and the number of batches now."""
        self.drain()
        with self._lock:
            count = self.batch_count
            batches = list(itertools.islice(reversed(self._batches), count - batch_count))
        ports, headroom_db, _ = self._ends[end]
        gain = float(from_db(-headroom_db))
        per_energy = gain / (ports * self._period)
        return [
            Level(first, self._period, energy * per_energy, peak * gain**0.5, clipped)
            for firsts, *columns in reversed(batches)
            for first, energy, peak, clipped in zip(
                firsts.tolist(), *(each[:, end].tolist() for each in columns), strict=True
            )
        ], count


class _View(Generic[S]):
    def __init__(
        self,
        name: str,
        place: Place,
        schedule: Schedule[S],
        levels: tuple[_Levels, _Levels],
        state_of: Callable[[S], ChannelState],
        change: Callable[[Mapping[str, Any]], list[Notice]],
        spec_of: Callable[[S], object],
    ) -> None:
        self.name, self.sample_rate_hz = name, schedule.rate_hz
        self._place, self._schedule, self._levels = place, schedule, levels
        self._state_of, self._change, self._spec_of = state_of, change, spec_of
        self._batch_counts = [each.batch_count for each in levels]
        self._copies: collections.deque[tuple[int, _native.TruePaths]]
        self._copies = collections.deque(maxlen=_MOST_KEPT)
        self._copied_spec: object = None

    def now(self) -> int:
        return max(0, self._schedule.engine.reached)

    def state(self) -> ChannelState:
        return self._state_of(self._schedule.state)

    def change(self, keys: Mapping[str, Any]) -> list[Notice]:
        return self._change(keys)

    def levels(self) -> tuple[list[Level], list[Level]]:
        inputs, outputs = self._levels
        counts, place = self._batch_counts, self._place
        of_input, counts[0] = inputs.since(counts[0], place.input)
        of_output, counts[1] = outputs.since(counts[1], place.output)
        return of_input, of_output

    def _follow(self, beginning: "Beginning", _changes: list[Change[S]], state: S) -> None:
        if (spec := self._spec_of(state)) is not self._copied_spec:
            self._copied_spec = spec
            self._copies.append((beginning.sample, beginning.true_paths(self._place.link)))

    def _start_following(self) -> None:
        """A network has many links, so only those that are looked at are copied."""
        beginning = self._schedule.engine.last_beginning()
        self._copies.append((beginning.sample, beginning.true_paths(self._place.link)))
        self._schedule.listeners.append(self._follow)

    def true_paths(self, samples: Array) -> list[TruePaths]:
        samples = np.asarray(samples, np.int64)
        with self._schedule.lock:
            self._schedule.collect()
            if not self._copies:
                self._start_following()
            copies = list(self._copies)
            while len(samples) and len(self._copies) > 1 and self._copies[1][0] <= samples[-1]:
                self._copies.popleft()
        parts = np.split(samples, np.searchsorted(samples, [first for first, _ in copies[1:]]))
        found = []
        for part, (_, paths) in zip(parts, copies, strict=True):
            if len(part):
                gains, delays = paths.evaluate(part)
                found.append(TruePaths(part, gains, delays / self.sample_rate_hz))
        return found


class Watch(Generic[S]):
    """Makes views of one engine. The engine measures levels only once there is a view."""

    def __init__(
        self, schedule: Schedule[S], inputs: Sequence[End], outputs: Sequence[End]
    ) -> None:
        self._schedule, self._ends = schedule, (inputs, outputs)
        self._levels: tuple[_Levels, _Levels] | None = None

    def _started_levels(self) -> tuple[_Levels, _Levels]:
        with self._schedule.lock:
            if self._levels is None:
                period = max(1, round(LEVEL_S * self._schedule.rate_hz))
                inputs, outputs = (_Levels(each, period) for each in self._ends)
                self._schedule.engine.log_levels(inputs.log, outputs.log)
                self._levels = inputs, outputs
            return self._levels

    def view(
        self,
        name: str,
        place: Place,
        state_of: Callable[[S], ChannelState],
        change: Callable[[Mapping[str, Any]], list[Notice]],
        spec_of: Callable[[S], object] = lambda state: state,
    ) -> LinkView:
        """`spec_of` gives the same object for as long as changes pass this link by."""
        return _View(name, place, self._schedule, self._started_levels(), state_of, change, spec_of)
