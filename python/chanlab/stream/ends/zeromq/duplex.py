"""Keeps the two ways of one link on one time, however often either program starts again.

Each program counts what it sends and what it hears from the same instant. So if the second hears
the first's sample n as its own n + offset, the first must hear the second's n as its n - offset.
Whichever way meets a new program first chooses the offset, and the other way follows.
"""

import threading
import time
from dataclasses import dataclass, field

from ..end import Sender
from .reply_port import Receiver

_PATIENCE_S = 0.5  # Both ways have heard of a program's end within this time.


@dataclass(eq=False)
class _Meeting:
    """A sender's life and a receiver's, on one way."""

    sender: Sender
    receiver: Receiver
    offset: int
    has_partner: bool = False
    at: float = field(default_factory=time.monotonic)

    @property
    def is_alive(self) -> bool:
        return self.sender.left_at is None and not self.receiver.has_left


class Duplex:
    """Each way may call it from a thread of its own. A way is named by its sink's address."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._latest: dict[str, _Meeting] = {}

    def _other_than(self, way: str) -> _Meeting | None:
        others = (each for name, each in self._latest.items() if name != way and each.is_alive)
        return next(others, None)

    def settle(self, way: str, sender: Sender, receiver: Receiver, free_offset: int) -> int:
        """Returns the offset that the other way demands, or else `free_offset`."""
        with self._lock:
            own = self._latest.get(way)
            if own and own.sender is sender and not own.receiver.has_left:
                return own.offset  # This is a further antenna of the same program.
            self._latest[way] = own = _Meeting(sender, receiver, free_offset)
            if own.is_alive and (other := self._other_than(way)) and not other.has_partner:
                own.offset, own.has_partner, other.has_partner = -other.offset, True, True
            return own.offset

    def lead(self, way: str) -> int:
        """Counts how many more samples that way's receiver has passed on than it was given."""
        with self._lock:
            own, other = self._latest.get(way), self._other_than(way)
        if not (own and other and own.is_alive):
            return 0
        return other.receiver.given - other.offset - own.receiver.given

    def is_out_of_step(self, way: str) -> bool:
        """Tells whether one socket of that way has started again, while the other way ran on."""
        with self._lock:
            own, other = self._latest.get(way), self._other_than(way)
        if not (own and other and own.is_alive) or own.has_partner:
            return False
        return time.monotonic() > own.at + _PATIENCE_S
