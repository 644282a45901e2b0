"""When a ZeroMQ node joins, and at which of the network's samples its own count starts.

A peer in lock step counts what it sends and what it hears from the same instant. If its two
sockets started at different samples, its timing would be wrong, or it would wait for ever for
samples that it had missed. So a node that has both joins with both at once. If only one comes, that
joins after a moment, and the other is put in step with it when it follows.
"""

import math
import time

from ..network.run.feeds import SocketFeed
from ..network.run.outlets import SocketOutlet
from .lag import LOCK_STEP_LAG

_PATIENCE_S = 0.5

Side = SocketFeed | SocketOutlet


class Attendance:
    """A side that follows by over `most_lag` samples is in no lock step, and starts afresh."""

    def __init__(self, feed: SocketFeed | None, outlet: SocketOutlet | None, most_lag: int) -> None:
        self.joins = 0
        self._feed, self._outlet, self._most_lag = feed, outlet, most_lag
        self._sides: list[Side] = [side for side in (feed, outlet) if side]
        self._awaited: list[Side] = []  # those that have not come since the node joined
        self._start, self._first_came_at, self._sent_at = 0, 0.0, -math.inf

    @property
    def is_absent(self) -> bool:
        return not any(side.is_joined for side in self._sides)

    @property
    def moves_time(self) -> bool:
        """A peer that has just stopped sending is most likely closing its other socket too."""
        has_stopped = self._feed is not None and not self._feed.is_joined
        is_leaving = has_stopped and time.monotonic() < self._sent_at + _PATIENCE_S
        return not (self.is_absent or is_leaving)

    @property
    def presence(self) -> str:
        joined = [side for side in self._sides if side.is_joined]
        if len(joined) == len(self._sides):
            return "present"
        if any(side.lacks_ports for side in self._sides if side not in joined):
            return "partly connected"
        if not joined:
            return "absent"
        return "only sending" if joined[0] is self._feed else "only receiving"

    def _waits_for_other_side(self, newcomers: list[Side]) -> bool:
        self._first_came_at = self._first_came_at or time.monotonic()
        is_whole = len(newcomers) == len(self._sides)
        return not is_whole and time.monotonic() < self._first_came_at + _PATIENCE_S

    def admit(self, now: int) -> bool:
        """Returns whether it has begun to send anew."""
        if self._feed and self._feed.is_joined:
            self._sent_at = time.monotonic()
        newcomers = [side for side in self._sides if side.has_newcomer]
        # What a dead peer sent is heard out first, so that it never pairs with its successor.
        is_hearing_out = bool(self._feed and self._feed.peer_has_left)
        if is_hearing_out:
            newcomers = [side for side in newcomers if side is self._feed]
        if not newcomers:
            self._first_came_at = 0.0
            return False
        # srsRAN averages groups of samples, so every peer starts at the start of a group.
        next_group = now + -now % LOCK_STEP_LAG
        if self.is_absent:
            if not is_hearing_out and self._waits_for_other_side(newcomers):
                return False
            self._start, self._awaited = next_group, list(self._sides)
            self.joins += 1
        for side in newcomers:
            is_in_step = side in self._awaited and now - self._start <= self._most_lag
            side.join(self._start if is_in_step else next_group, now)
        self._awaited = [side for side in self._awaited if side not in newcomers]
        self._first_came_at = 0.0
        return self._feed in newcomers
