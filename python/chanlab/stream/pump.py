"""Moves a network's time on, as far as every node that is present allows."""

import threading
import time

from .. import _native
from ..network.air import Air
from ..network.run.feeds import Feed, SocketFeed
from ..network.run.outlets import Outlet, SocketOutlet
from .ends.end import wait_for
from .joining import Attendance

_LONGEST_STEP = 1 << 16
_GATHERING_S = 0.5  # peers that start together then all begin at sample 0, so a run repeats
_LAST_CALL_S = 5.0  # at the end, for a peer that has stopped asking for what it is owed


class Broker:
    """It holds nothing back, since peers in lock step wait for every sample.

    With `needs_a_peer`, time stands still while no ZeroMQ node is there. Files would otherwise be
    used up before the first one came.
    """

    def __init__(
        self,
        air: Air,
        feeds: dict[str, Feed],
        outlets: dict[str, Outlet],
        most_samples: int | None,
        most_lag: int,
        needs_a_peer: bool,
    ) -> None:
        self.samples = 0
        self.feeds, self.outlets = feeds, outlets
        self.waiting_for: list[str] = []
        self.outlet_in_hand = ""  # so that a failure can name its node
        self.attendances: dict[str, Attendance] = {}
        for name in air._description.nodes:
            feed, outlet = feeds.get(name), outlets.get(name)
            sending = feed if isinstance(feed, SocketFeed) else None
            hearing = outlet if isinstance(outlet, SocketOutlet) else None
            if sending or hearing:
                self.attendances[name] = Attendance(sending, hearing, most_lag)
        self._air, self._most_samples = air, most_samples
        self._needs_a_peer = needs_a_peer and bool(self.attendances)
        self._first_came_at = 0.0
        self._note_presence()

    def _note_presence(self) -> None:
        self._air._presence = {
            **{name: "ended" for name, feed in self.feeds.items() if feed.has_ended},
            **{name: each.presence for name, each in self.attendances.items()},
        }

    def _serve(self) -> None:
        for name, outlet in self.outlets.items():
            self.outlet_in_hand = name
            outlet.sink.serve()
        self.outlet_in_hand = ""
        for feed in self.feeds.values():
            feed.source.serve()
        for name, attendance in self.attendances.items():
            if attendance.admit(self.samples):
                self._air._engine.forget_level(list(self._air.senders).index(name))

    def _wait(self) -> None:
        wait_for(
            [each for feed in self.feeds.values() for each in feed.waitables()]
            + [each for outlet in self.outlets.values() for each in outlet.sink.waitables()]
        )

    def _waits_for_peers(self) -> bool:
        if not self._needs_a_peer:
            return False
        absent = [not each.moves_time for each in self.attendances.values()]
        if all(absent):
            return True
        self._first_came_at = self._first_came_at or time.monotonic()
        is_early = not self.samples and time.monotonic() < self._first_came_at + _GATHERING_S
        return is_early and any(absent)

    def _step(self) -> bool:
        """Returns False if it must wait."""
        ready = {name: n for name, feed in self.feeds.items() if (n := feed.ready()) is not None}
        self._note_presence()
        self.waiting_for = [name for name, count in ready.items() if not count]
        self.waiting_for += [name for name, outlet in self.outlets.items() if outlet.is_full]
        if self._waits_for_peers() or self.waiting_for or self._is_over():
            return False
        left = self._most_samples - self.samples if self._most_samples else _LONGEST_STEP
        count = min(_LONGEST_STEP, left, *ready.values())
        heard = self._air._pass({name: self.feeds[name].take(count) for name in ready}, count)
        self.samples += count
        for name, outlet in self.outlets.items():
            self.outlet_in_hand = name
            outlet.put(heard[name])
        return True

    def _is_over(self) -> bool:
        """A file that repeats lasts as long as the other senders do."""
        ends = [feed.has_ended for feed in self.feeds.values() if not feed.repeats]
        return (bool(ends) and all(ends)) or self.samples == self._most_samples

    def _flush(self) -> None:
        heard = self._air._pass({}, _native.LATENCY_SAMPLES)
        for name, outlet in self.outlets.items():
            outlet.finish(heard[name])

    def _deliver(self, stop: threading.Event) -> None:
        """What is still queued. A pipe's reader is waited for, and a peer only while it asks."""
        given, moved_at = -1, 0.0
        while not stop.is_set():
            owed = {name: each for name, each in self.outlets.items() if not each.sink.is_drained}
            if (total := sum(each.sink.samples for each in owed.values())) != given:
                given, moved_at = total, time.monotonic()
            is_late = time.monotonic() > moved_at + _LAST_CALL_S
            if not owed or (
                is_late and all(isinstance(each, SocketOutlet) for each in owed.values())
            ):
                return
            self.waiting_for = list(owed)
            for name, outlet in owed.items():
                self.outlet_in_hand = name
                outlet.sink.serve()
            wait_for([each for outlet in owed.values() for each in outlet.sink.waitables()])

    def run(self, stop: threading.Event) -> None:
        try:
            while not (stop.is_set() or self._is_over()):
                self._serve()
                if not self._step() and not self._is_over():
                    self._wait()
        finally:
            self._flush()
        self._deliver(stop)
