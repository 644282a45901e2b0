"""What files, pipes and sockets have in common as the ends of a stream."""

import abc
import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...base.arrays import Array
from ...base.notices import Notice

WAIT_MS = 20
STALL_S = 0.5  # Peers in lock step that are quiet for so long may be waiting for each other.


@dataclass
class Sender:
    """One life of a peer that sends. The time is by the monotonic clock."""

    left_at: float | None = None
    is_replaced: bool = False


class Piece(NamedTuple):
    samples: Array  # a row for each port
    position: int = 0  # of its first sample, among those of its sender
    sender: Sender | None = None
    lost_before: int = 0


class End:
    """One end of a stream.

    It belongs to one thread at a time, but any thread may read `samples`.
    """

    samples = 0  # that have passed

    def serve(self) -> None:
        """Does whatever a peer is waiting for, without waiting itself."""

    def waitables(self) -> list[Any]:
        """Returns the sockets or file descriptors that become readable when there is more to do."""
        return []

    def alerts(self) -> list[Notice]:
        """Returns the warnings that must not wait for the end of the run. Any thread may ask."""
        return []

    def warnings(self) -> list[Notice]:
        return []

    def close(self) -> None:
        """Gives up its sockets."""


class Source(End, abc.ABC):
    @abc.abstractmethod
    def read(self) -> Piece | None:
        """Returns None if nothing has come yet. Raises EOFError once nothing more will."""

    def cut_short(self) -> bool:
        """Takes note of a stop. With True, it now gives what it held back, and then ends."""
        return False

    def pass_straight(
        self, sink: "Sink", change: Callable[[Array], Array], most: float
    ) -> Iterator[int]:
        """Waits a moment for more, when nothing is queued at either end.

        Some ends have a quicker way from there to `sink`. They then pass on fewer than `most`
        samples through `change`, and give the number in each piece, until anything else happens.
        """
        wait_for(self.waitables() + sink.waitables())
        return iter(())

    def pieces(self) -> Iterator[Piece]:
        """Yields the pieces of a source that never has to wait, such as a file."""
        with contextlib.suppress(EOFError):
            while (piece := self.read()) is not None:
                yield piece


class Sink(End, abc.ABC):
    @property
    def clipped_values(self) -> int:
        return 0

    @property
    def has_room(self) -> bool:
        return True

    @property
    def is_drained(self) -> bool:
        return True

    @abc.abstractmethod
    def write(self, piece: Piece) -> None: ...

    def unblock(self) -> None:
        """Takes note that nothing has moved for STALL_S, and that its peer may be the cause."""


def wait_for(waitables: list[Any]) -> None:
    """Returns soon in any case, so that the caller can be stopped."""
    import zmq

    poller = zmq.Poller()
    for each in waitables:
        poller.register(each, zmq.POLLIN)
    poller.poll(WAIT_MS)
