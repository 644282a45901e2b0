"""One port that answers requests for samples.

A REP socket would answer a request that a dead peer left, and those samples would be lost. A ROUTER
speaks the same protocol, but refuses to send to a peer that has gone.
"""

import math
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import zmq

from ....base.arrays import Array
from ....base.notices import Notice
from ..end import Sender
from .monitor import Monitor
from .queues import PieceQueue
from .sockets import is_readable, receive_frames, send_frames, unusable

LONGEST_REPLY_SAMPLES = 300_000  # OpenAirInterface cuts a longer one short.
_MOST_JOINED_SAMPLES = 1 << 16
_LINGER_MS = 2000  # A last reply may take this long to leave.
_LONGEST_REQUEST_BYTES = 4096  # A real request has only a few.
_PATIENCE_MS = 1  # A peer in lock step asks for its samples just after it has sent its own.
_OVERLAP_S = 0.5  # The news that a receiver has left may come this long after its successor.
_RIGHT_PEER_S = 3.0  # A script that has tested the port starts its peer within this time.
_COUNT_BYTES = 4  # GNU Radio's requests say how many samples they have room for.


@dataclass(eq=False)
class Receiver:
    """One life of a peer that asks. Its sample `position + offset` is `sender`'s `position`."""

    descriptor: int | None
    came_at: float = field(default_factory=time.monotonic)
    has_left: bool = False
    request: list[bytes] | None = None  # This is its envelope, and then its content.
    given: int = 0
    lent_until: int = -1  # Up to this count it gets zeros, if no samples wait.
    sender: Sender | None = None
    offset: int | None = None


def _descriptor_of(frame: Any) -> int | None:
    try:
        return int(frame.get(zmq.SRCFD))
    except zmq.ZMQError:  # Not every system tells that of every transport.
        return None


class ReplyPort:
    """Serves one receiver for as long as it stays. Any other waits for its turn."""

    def __init__(self, context: zmq.Context[Any], endpoint: str) -> None:
        self.queue, self.expects_new_receiver = PieceQueue(), False
        self.receiver: Receiver | None = None
        self._receivers: dict[bytes, Receiver] = {}  # They are in the order in which they came.
        self._endpoint, self._was_crowded = endpoint, False
        self.socket = socket = context.socket(zmq.ROUTER)
        socket.linger, socket.router_mandatory, socket.ipv6 = _LINGER_MS, True, "[" in endpoint
        socket.maxmsgsize, socket.rcvtimeo = _LONGEST_REQUEST_BYTES, _PATIENCE_MS
        self.monitor = Monitor(socket)
        try:
            socket.bind(endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise unusable(endpoint, error) from None

    def _note_departures(self) -> None:
        closed, still_open = self.monitor.take_events(), self.monitor.descriptors
        for each in self._receivers.values():
            is_open = still_open if each.descriptor is None else each.descriptor in still_open
            each.has_left |= not is_open or each.descriptor in closed

    def _take(self, identity: bytes, frames: list[Any]) -> None:
        if (receiver := self._receivers.get(identity)) is None or receiver.has_left:
            self._note_departures()  # The newcomer may have the descriptor of one that has left.
            self._receivers[identity] = receiver = Receiver(_descriptor_of(frames[-1]))
        receiver.request = [identity, *(frame.bytes for frame in frames)]

    def take_requests(self) -> None:
        """Takes the waiting requests, and lets the next receiver follow one that has left."""
        while is_readable(self.socket):
            self._take(self.socket.recv(), receive_frames(self.socket))
        self._note_departures()
        if len(self._receivers) > 1:
            first, second, *_ = self._receivers.values()
            is_rival = second.has_left or time.monotonic() > second.came_at + _OVERLAP_S
            self._was_crowded |= is_rival and not first.has_left
        self._receivers = {key: each for key, each in self._receivers.items() if not each.has_left}
        self.receiver = next(iter(self._receivers.values()), None)

    def awaits_plainly(self) -> bool:
        """Tells whether the receiver asks, or soon does, for any number, and nobody else does."""
        assert self.receiver is not None
        if self.receiver.request is None:
            try:
                self._take(self.socket.recv(), receive_frames(self.socket))
            except zmq.Again:
                return False
        request = self.receiver.request
        is_plain = request is not None and len(request[-1]) != _COUNT_BYTES
        return is_plain and len(self._receivers) == 1 and not is_readable(self.socket)

    def reply(self, samples: Array) -> bool:
        """Uses up the request. Returns False if its peer has gone."""
        receiver = self.receiver
        assert receiver and receiver.request
        envelope, receiver.request = receiver.request[:-1], None
        is_sent = send_frames(self.socket, envelope, samples)
        receiver.given += samples.size * is_sent
        receiver.has_left |= not is_sent
        return is_sent

    def answer(self, gap: int) -> int:
        """Answers with `gap` zeros and then the queue, if it can. Returns how many samples left."""
        assert self.receiver and self.receiver.request
        content = self.receiver.request[-1]
        if self.queue.samples and gap < _MOST_JOINED_SAMPLES:
            reply = self.queue.joined_start(_MOST_JOINED_SAMPLES)
            reply = np.pad(reply, (gap, 0)) if gap else reply
        else:
            reply = np.zeros(min(gap, _MOST_JOINED_SAMPLES), np.complex64)
        room = int.from_bytes(content, "little") if len(content) == _COUNT_BYTES else 0
        reply = reply[: room or LONGEST_REPLY_SAMPLES]
        if not (len(reply) and self.reply(reply)):
            return 0
        self.queue.drop(max(0, len(reply) - gap))
        return len(reply)

    def alerts(self, is_last: bool = False) -> list[Notice]:
        found = [Notice("second_receiver", endpoint=self._endpoint)] if self._was_crowded else []
        since_s = time.monotonic() - (self.monitor.was_rebuffed_at or math.inf)
        is_suspect = since_s > (0 if is_last else _RIGHT_PEER_S) and not self.receiver
        if self.monitor.met_wrong_kind or is_suspect:
            found.append(Notice("receiver_of_wrong_kind", endpoint=self._endpoint))
        return found

    def close(self) -> None:
        self.monitor.close()
        self.socket.close()
