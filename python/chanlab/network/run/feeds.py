"""What each node sends, as the broker takes it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.arrays import Array
from ...stream.ends.end import Piece, Sender, Source

if TYPE_CHECKING:
    from ...stream.ends.zeromq.source import ZeromqSource


class Feed:
    """A file, a pipe or a radio. It is waited for until it ends, and is silence from then on."""

    def __init__(self, source: Source, ports: int, repeats: bool = False) -> None:
        self.source, self.repeats, self.has_ended = source, repeats, False
        self.samples = 0  # of its own, that have gone on the air
        self._rest: Array = np.zeros((ports, 0), np.complex64)

    def _read(self) -> Piece | None:
        return self.source.read()

    def ready(self) -> int | None:
        """How many samples it has. That is 0 if it must be waited for, and None if it is silent."""
        try:
            while not (self._rest.shape[1] or self.has_ended) and (piece := self._read()):
                self._rest = piece.samples
        except EOFError:
            self.has_ended = True
        return None if self.has_ended else self._rest.shape[1]

    def take(self, count: int) -> Array:
        taken, self._rest = self._rest[:, :count], self._rest[:, count:]
        self.samples += count
        return taken

    def waitables(self) -> list[Any]:
        return [] if self._rest.shape[1] or self.has_ended else self.source.waitables()


class SocketFeed(Feed):
    """It is silent until it has joined, and again once its peer has left and been heard out."""

    source: "ZeromqSource"

    def __init__(self, source: "ZeromqSource", ports: int) -> None:
        super().__init__(source, ports)
        self.dropped = 0  # samples that came after their time
        self._sender: Sender | None = None
        self._next: Piece | None = None
        self._to_drop = 0

    def _peek(self) -> Piece | None:
        self._next = self._next or self.source.read()
        return self._next

    @property
    def is_joined(self) -> bool:
        return self._sender is not None

    @property
    def has_newcomer(self) -> bool:
        return not self.is_joined and self._peek() is not None

    @property
    def lacks_ports(self) -> bool:
        return 0 < self.source.answered_ports < len(self._rest)

    @property
    def peer_has_left(self) -> bool:
        """That of the samples in hand, which are still to be heard."""
        sender = self._sender or (self._next and self._next.sender)
        return bool(sender and sender.left_at is not None)

    def join(self, start: int, now: int) -> None:
        """The newcomer's first sample belongs at the network's sample `start`."""
        assert self._next is not None
        self._sender, self._to_drop = self._next.sender, max(0, now - start)
        self._rest = np.zeros((len(self._rest), max(0, start - now)), np.complex64)
        self.samples -= self._rest.shape[1]

    def _read(self) -> Piece | None:
        if not (piece := self._peek()) or piece.sender is not self._sender:
            return None
        self._next, late = None, min(self._to_drop, piece.samples.shape[1])
        self._to_drop -= late
        self.dropped += late
        return piece._replace(samples=piece.samples[:, late:]) if late else piece

    def ready(self) -> int | None:
        if not self.is_joined:
            return None
        if count := super().ready():
            return count
        if self.peer_has_left or self._next or self.source.answered_ports < len(self._rest):
            self._sender = None
        return 0 if self.is_joined else None

    def waitables(self) -> list[Any]:
        return self.source.waitables()
