"""ZeroMQ peers that are silence while they are absent, and where their own counts start.

A peer in lock step counts what it sends and what it hears from the same instant. If its two
sockets started at different samples, its timing would be wrong, or it would wait for ever for
samples that it had missed. So a node that has both joins with both at once. If only one comes, that
joins after a moment, and the other is put in step with it when it follows. srsRAN opens both, and
then asks for seconds before it sends.
"""

import math
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from .ends.end import Piece, Sender
from .lag import LOCK_STEP_LAG, Lag
from .ports import Input, Output

if TYPE_CHECKING:
    from .ends.zeromq.source import ZeromqSource
    from .ends.zeromq.watched_sink import WatchedSink

# A program opens or closes its two sockets within this time of each other.
_PATIENCE_S = 0.5
# Peers that start within this time all begin at sample 0, so that a run repeats.
_GATHERING_S = 0.5


class JoiningInput(Input):
    """A socket that is silent until its peer has joined, and again once that has been heard out."""

    source: "ZeromqSource"

    def __init__(self, source: "ZeromqSource", ports: int) -> None:
        super().__init__(source, ports)
        self.dropped = 0  # These samples came after their time, and were not silent.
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
        return 0 < self.source.answered_ports < self._ports

    @property
    def is_connected(self) -> bool:
        return self.source.connected_ports == self._ports

    @property
    def is_catching_up(self) -> bool:
        return self._to_drop > 0

    @property
    def peer_has_left(self) -> bool:
        """Whether the sender of the samples in hand has gone, though they are still to be heard."""
        sender = self._sender or (self._next and self._next.sender)
        return bool(sender and sender.left_at is not None)

    def join(self, start: int, now: int) -> None:
        """The newcomer's first sample belongs at the engine's sample `start`."""
        assert self._next is not None
        self._sender, self._to_drop = self._next.sender, max(0, now - start)
        self._rest = Piece(np.zeros((self._ports, max(0, start - now)), np.complex64))
        self.samples -= self._rest.samples.shape[1]

    def _read(self) -> Piece | None:
        if not (piece := self._peek()) or piece.sender is not self._sender:
            return None
        self._next, late = None, min(self._to_drop, piece.samples.shape[1])
        if not late:
            return piece
        self._to_drop -= late
        self.dropped += late if piece.samples[:, :late].any() else 0
        return piece._replace(samples=piece.samples[:, late:])

    def ready(self) -> int | None:
        if not self.is_joined:
            return None
        if count := super().ready():
            return count
        if self.peer_has_left or self._next or self.source.answered_ports < self._ports:
            self._sender = None
        return 0 if self.is_joined else None

    def waitables(self) -> list[Any]:
        return self.source.waitables()


class JoiningOutput(Output):
    """A socket whose samples are dropped while no peer listens."""

    sink: "WatchedSink"

    def __init__(self, sink: "WatchedSink", lag: Lag, headroom_db: float) -> None:
        super().__init__(sink, lag, headroom_db)
        self._receiver: int | None = None
        self._ports = len(lag.held)

    @property
    def is_joined(self) -> bool:
        return self._receiver is not None and self._receiver == self.sink.receiver

    @property
    def is_full(self) -> bool:
        return self.is_joined and super().is_full

    @property
    def has_newcomer(self) -> bool:
        return self.sink.receiver not in (None, self._receiver)

    @property
    def lacks_ports(self) -> bool:
        return 0 < self.sink.connected_ports < self._ports

    @property
    def is_connected(self) -> bool:
        return self.sink.connected_ports == self._ports

    def join(self, start: int, now: int) -> None:
        """The newcomer's first sample belongs at the engine's sample `start`."""
        self._receiver = self.sink.receiver
        self.sink.start_at(start, now)

    def put(self, samples: Array, origin: Piece | None) -> None:
        if self.is_joined:
            super().put(samples, origin)


Side = JoiningInput | JoiningOutput


class Peer:
    """The sockets of one node.

    One that opens over `most_lag` samples after the node joined is another program's, and starts
    afresh. So does one that closes and opens again by itself.
    """

    def __init__(
        self, sending: JoiningInput | None, hearing: JoiningOutput | None, most_lag: int
    ) -> None:
        self.joins, self.has_lost_step = 0, False
        self._input, self._output, self._most_lag = sending, hearing, most_lag
        self._sides: list[Side] = [side for side in (sending, hearing) if side]
        self._awaited: list[Side] = []  # These have not come since the node joined.
        self._open: list[Side] = []  # These awaited ones have been connected ever since.
        self._start, self._first_came_at, self._sent_at = 0, 0.0, -math.inf

    @property
    def is_absent(self) -> bool:
        return not any(side.is_joined for side in self._sides)

    @property
    def moves_time(self) -> bool:
        """A peer that has just stopped sending is most likely closing its other socket too."""
        has_stopped = self._input is not None and not self._input.is_joined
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
        return "only sending" if joined[0] is self._input else "only receiving"

    def _waits_for_other_side(self, newcomers: list[Side]) -> bool:
        self._first_came_at = self._first_came_at or time.monotonic()
        is_whole = len(newcomers) == len(self._sides)
        return not is_whole and time.monotonic() < self._first_came_at + _PATIENCE_S

    def admit(self, now: int) -> bool:
        """Lets newcomers join, and returns whether the node has begun to send anew."""
        if self._input and self._input.is_joined:
            self._sent_at = time.monotonic()
        newcomers = [side for side in self._sides if side.has_newcomer]
        self._open = [side for side in self._open if side in self._awaited and side.is_connected]
        # What a dead peer sent is heard out first, so that it never pairs with its successor.
        is_hearing_out = bool(self._input and self._input.peer_has_left)
        if is_hearing_out:
            newcomers = [side for side in newcomers if side is self._input]
        if not newcomers:
            self._first_came_at = 0.0
            return False
        # srsRAN averages groups of samples, so every peer starts at the start of a group.
        next_group = now + -now % LOCK_STEP_LAG
        if self.is_absent:
            if not is_hearing_out and self._waits_for_other_side(newcomers):
                return False
            self._start, self._awaited = next_group, list(self._sides)
            self._open = [side for side in self._sides if side.is_connected]
            self.joins += 1
        for side in newcomers:
            is_same_program = side in self._open or now - self._start <= self._most_lag
            is_in_step = side in self._awaited and is_same_program
            self.has_lost_step |= not is_in_step and len(self._sides) > 1
            side.join(self._start if is_in_step else next_group, now)
        self._awaited = [side for side in self._awaited if side not in newcomers]
        self._first_came_at = 0.0
        return self._input in newcomers


class Peers:
    """All the nodes that have a socket. An input and an output of one name are one node.

    With `set_the_pace`, time stands still while none is there. Files would otherwise be used up
    before the first one came.
    """

    def __init__(
        self,
        inputs: Mapping[str, Input],
        outputs: Mapping[str, Output],
        most_lag: int,
        set_the_pace: bool,
    ) -> None:
        sending = {name: each for name, each in inputs.items() if isinstance(each, JoiningInput)}
        hearing = {name: each for name, each in outputs.items() if isinstance(each, JoiningOutput)}
        self.by_name = {
            name: Peer(sending.get(name), hearing.get(name), most_lag)
            for name in (*sending, *hearing)
        }
        self.presence = dict.fromkeys(self.by_name, "absent")
        self._set_the_pace, self._first_came_at = set_the_pace and bool(self.by_name), 0.0

    def admit(self, now: int) -> list[str]:
        """Lets newcomers join, and returns the nodes that have begun to send anew."""
        return [name for name, peer in self.by_name.items() if peer.admit(now)]

    def alerts(self) -> list[Notice]:
        lost = (name for name, peer in self.by_name.items() if peer.has_lost_step)
        return [Notice("node_out_of_step", name=name) for name in lost]

    def hold_time(self, now: int) -> bool:
        """Notes who is present, and returns whether time must stand still."""
        self.presence = {name: peer.presence for name, peer in self.by_name.items()}
        if not self._set_the_pace:
            return False
        absent = [not peer.moves_time for peer in self.by_name.values()]
        if all(absent):
            return True
        self._first_came_at = self._first_came_at or time.monotonic()
        is_early = not now and time.monotonic() < self._first_came_at + _GATHERING_S
        return is_early and any(absent)
