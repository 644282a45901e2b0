"""Hands changes to a running engine, each for its own sample.

A change says only what differs, so one that comes out of order alters those after it. The engine
therefore gets only the next few, and gives them back if another has to go first.
"""

import bisect
import collections
import itertools
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ...base.errors import InputError, refusal
from ...base.notices import PYTHON, Notice
from ..compile.channel import fade_samples

if TYPE_CHECKING:
    from ..._native import Beginning, Changeable

S = TypeVar("S")

MOST_WAITING = 10_000
MOST_IN_ONE_FADE = 16  # Each of them is a whole channel that runs beside the others.
_AHEAD_S = 0.1  # The watching thread comes by several times in this time.
_LEAST_AHEAD_SAMPLES = 4096


@dataclass(frozen=True)
class Step(Generic[S]):
    state: S
    warnings: Sequence[Notice]
    links: Sequence[str]  # These are the names of those that it is for.


@dataclass
class Change(Generic[S]):
    keys: Mapping[str, Any]  # These are as they were given.
    apply: Callable[[S], Step[S]]
    asked_sample: int | None  # With None it begins as soon as it can.
    due_sample: int
    base: S  # `step` was worked out from this.
    step: Step[S]
    number: int = 0  # The engine knows it by this, once it has it.


def _due(change: Change[S]) -> int:
    return change.due_sample


class Schedule(Generic[S]):
    """Any thread may use it. A state is all that changes can alter, and holds the engine's spec."""

    def __init__(
        self,
        engine: "Changeable",
        rate_hz: float,
        state: S,
        spec_of: Callable[[S], Any],
        most_posted: int,
    ) -> None:
        self.engine, self.rate_hz, self.first_state = engine, rate_hz, state
        self.lock = threading.RLock()
        self.alerts: list[Notice] = []
        # Each is told of the changes that began together, and of the state that they made.
        self.listeners: list[Callable[[Beginning, list[Change[S]], S], None]] = []
        self.begun_state = state
        self.starts_changed = False  # A change before the first sample then needs no fade.
        self._spec_of, self._most_posted = spec_of, most_posted
        self._ahead = max(_LEAST_AHEAD_SAMPLES, round(_AHEAD_S * rate_hz))
        self._posted: list[Change[S]] = []
        self._unposted: list[Change[S]] = []
        self._first_unposted_sample = math.inf
        self._begun_samples = collections.deque([-math.inf], MOST_IN_ONE_FADE)
        self._numbers = itertools.count(1)

    @property
    def state(self) -> S:
        """The state with every change that has begun, or that waits for no time."""
        with self.lock:
            self.collect()
            untimed = [each for each in self._posted if each.asked_sample is None]
            return untimed[-1].step.state if untimed else self.begun_state

    @property
    def timed_count(self) -> int:
        """How many changes wait for their time."""
        with self.lock:
            return sum(each.asked_sample is not None for each in self._posted + self._unposted)

    def _refuse_crowding(self, sample: int, waiting: list[Change[S]]) -> None:
        if len(waiting) >= MOST_WAITING:
            raise refusal("too_many_changes", limit=MOST_WAITING)
        fade = fade_samples(self.rate_hz)
        first = bisect.bisect(waiting, sample - fade, key=_due)
        last = bisect.bisect(waiting, sample + fade, key=_due)
        near = sorted({sample, *self._begun_samples, *map(_due, waiting[first:last])})
        if any(b - a < fade for a, b in zip(near, near[MOST_IN_ONE_FADE:], strict=False)):
            raise refusal("changes_too_close", limit=MOST_IN_ONE_FADE, fade_s=fade / self.rate_hz)

    def prepare(
        self, keys: Mapping[str, Any], apply: Callable[[S], Step[S]], sample: int | None = None
    ) -> Change[S]:
        """Works out a change for `submit`, or refuses it. Nothing has changed yet."""
        with self.lock:
            self.collect()
            now, waiting = self.engine.reached, self._posted + self._unposted
            due = now
            if sample is not None:
                due = int(max(now, self._begun_samples[-1], sample))
                self._refuse_crowding(due, waiting)
            place = bisect.bisect(waiting, due, key=_due)
            base = waiting[place - 1].step.state if place else self.begun_state
        # The stream may need the lock, and must not wait for this.
        return Change(keys, apply, sample, due, base, apply(base))

    def _take_back(self) -> None:
        self.engine.withdraw()
        self.collect()
        self._unposted[:0], self._posted = self._posted, []

    def submit(self, change: Change[S]) -> None:
        """Afterwards the change's `due_sample` is the one that it will get, if it asked for one."""
        with self.lock:
            if self._posted and change.due_sample < self._posted[-1].due_sample:
                self._take_back()
            bisect.insort(self._unposted, change, key=_due)
            self._post_due(self.engine.reached)

    def change_now(self, keys: Mapping[str, Any], apply: Callable[[S], Step[S]]) -> list[Notice]:
        """Makes a change that waits for no time, and returns its warnings."""
        with self.lock:
            change = self.prepare(keys, apply)
            if change.step.state is not change.base:
                self.submit(change)
        return list(change.step.warnings)

    def drop_timed(self) -> None:
        with self.lock:
            self._take_back()
            self._unposted = [each for each in self._unposted if each.asked_sample is None]
            self._post_due(self.engine.reached)

    def _post(self, change: Change[S]) -> None:
        base = self._posted[-1].step.state if self._posted else self.begun_state
        try:
            if change.base is not base:
                change.base, change.step = base, change.apply(base)
        except InputError as error:
            at_s = max(0, change.due_sample) / self.rate_hz
            self.alerts.append(Notice("change_dropped", at_s=at_s, error=error).about("", PYTHON))
            return
        change.number = next(self._numbers)
        spec = self._spec_of(change.step.state)
        if change.asked_sample is None:
            is_first = self.starts_changed and self.engine.reached <= 0
            self.engine.update(spec, change.number, 0 if is_first else None)
        else:
            change.due_sample = self.engine.update(spec, change.number, change.due_sample) or 0
        self._posted.append(change)

    def _post_due(self, until: int) -> None:
        while self._unposted and (due := self._unposted[0].due_sample) < until + self._ahead:
            # Changes for one sample take each other's place in the engine.
            held = {each.due_sample for each in self._posted if each.asked_sample is not None}
            if due > self.engine.reached and len(held | {due}) > self._most_posted:
                break
            self._post(self._unposted.pop(0))
        self._first_unposted_sample = self._unposted[0].due_sample if self._unposted else math.inf

    def feed(self, count: int = 0) -> int:
        """Posts what the next `count` samples need, and returns how many of them may pass now."""
        now = self.engine.reached
        if self._first_unposted_sample >= now + count + self._ahead:
            return count
        with self.lock:
            self.collect()
            self._post_due(now + count)
            if self._first_unposted_sample >= now + count + self._ahead:
                return count
            # There is room for the next as soon as the engine has taken the first.
            return min(count, max(1, self._posted[0].due_sample + 1 - now))

    def collect(self) -> None:
        """Takes note of the changes that have begun."""
        with self.lock:
            for beginning in self.engine.take_beginnings():
                begun = [each for each in self._posted if each.number <= beginning.number]
                del self._posted[: len(begun)]
                self.begun_state = begun[-1].step.state
                self._begun_samples.append(beginning.sample)
                for listener in self.listeners:
                    listener(beginning, begun, self.begun_state)
