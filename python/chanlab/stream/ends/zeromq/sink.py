"""Answers the requests of a peer that may start late, stop and start again.

A REP socket would answer a request that a dead peer left, and those samples would be lost. A ROUTER
speaks the same protocol, but refuses to send to a peer that has gone.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import zmq

from ....base.arrays import Array
from ....base.errors import RunError
from ....base.notices import Notice
from ..end import Piece, Sink
from .addresses import endpoints_for, is_local
from .queues import PieceQueue
from .sockets import is_readable, receive_frames, send_frames, shared_context, unusable

_LINGER_MS = 2000  # A last reply may take this long to leave.
_LONGEST_REQUEST_BYTES = 4096  # A real request has only a few.
_PATIENCE_MS = 1  # a peer in lock step asks for its samples just after it has sent its own
_MOST_JOINED_SAMPLES = 1 << 16
_COUNT_BYTES = 4  # GNU Radio's requests say how many samples they have room for


class _Port:
    def __init__(
        self, context: zmq.Context[Any], endpoint: str, prepare: Callable[[Any], None]
    ) -> None:
        self.queue, self.given = PieceQueue(), 0  # given counts for the present receiver
        self.request: list[bytes] | None = None  # its envelope, and then its content
        self.expects_new_receiver = False
        self._identity: bytes | None = None
        self.socket = socket = context.socket(zmq.ROUTER)
        socket.linger, socket.router_mandatory, socket.ipv6 = _LINGER_MS, True, "[" in endpoint
        socket.maxmsgsize, socket.rcvtimeo = _LONGEST_REQUEST_BYTES, _PATIENCE_MS
        prepare(socket)
        try:
            socket.bind(endpoint)
        except zmq.ZMQError as error:
            socket.close()
            raise unusable(endpoint, error) from None

    def take_requests(self) -> bool:
        """Takes the waiting requests, of which the newest holds.

        Returns whether a new receiver has come.
        """
        while is_readable(self.socket):
            self.request = [frame.bytes for frame in receive_frames(self.socket)]
        is_new = self.request is not None and self.request[0] != self._identity
        if self.request and is_new:
            self._identity, self.given = self.request[0], 0
        return is_new

    def awaits_plainly(self) -> bool:
        """Tells whether the known receiver asks, or soon does, for any number, and nobody else
        does.
        """
        if self.request is None:
            try:
                self.request = [self.socket.recv()]
            except zmq.Again:
                return False
            self.request += [frame.bytes for frame in receive_frames(self.socket)]
        is_plain = self.request[0] == self._identity and len(self.request[-1]) != _COUNT_BYTES
        return is_plain and not is_readable(self.socket)

    def reply(self, samples: Array) -> bool:
        """Uses up the request. Returns False if its peer has gone."""
        assert self.request is not None
        envelope, self.request = self.request[:-1], None
        is_sent = send_frames(self.socket, envelope, samples)
        self.given += samples.size * is_sent
        return is_sent

    def answer(self, alignment: int) -> int:
        """Returns how many samples of the queue have left."""
        assert self.request is not None
        content = self.request[-1]
        reply = self.queue.joined_start(_MOST_JOINED_SAMPLES)
        if padding := (self.queue.first.position - self.given) % alignment:
            reply = np.pad(reply, (padding, 0))
        if len(content) == _COUNT_BYTES:
            reply = reply[: int.from_bytes(content, "little") or None]
        if not self.reply(reply):
            return 0
        sent = max(0, len(reply) - padding)
        self.queue.drop(sent)
        return sent


class ZeromqSink(Sink):
    """A socket that has room while fewer than `capacity` samples wait at each port.

    When either peer starts again, zeros go in until the receiver's count differs from the sender's
    by a multiple of `alignment`.
    """

    def __init__(self, address: str, channels: int, capacity: int, alignment: int = 1) -> None:
        endpoints = endpoints_for(address, channels)
        self.is_open_to_others = not all(map(is_local, endpoints))
        self._ports: list[_Port] = []
        context = shared_context.open()
        try:
            for endpoint in endpoints:
                self._ports.append(_Port(context, endpoint, self._prepare))
        except RunError:
            self.close()
            raise
        self._address, self._capacity, self._alignment = address, capacity, alignment
        self._receivers, self._receiver_came_at, self._unheard = 0, 0.0, 0

    def _prepare(self, socket: Any) -> None:
        """Does what must be done before a port's socket is bound."""

    @property
    def has_room(self) -> bool:
        return all(port.queue.samples < self._capacity for port in self._ports)

    @property
    def is_drained(self) -> bool:
        return not any(port.queue.samples for port in self._ports)

    def waitables(self) -> list[Any]:
        return [port.socket for port in self._ports]

    def is_in_step(self, position: int) -> bool:
        """Tells whether a lone port's receiver needs no zeros before the sample at `position`."""
        return len(self._ports) == 1 and (position - self._ports[0].given) % self._alignment == 0

    def answer_at_once(self, samples: Array) -> bool:
        """Sends samples at once, from a sink that is drained and in step.

        If it returns False, write() must take them.
        """
        port = self._ports[0]
        is_sent = port.awaits_plainly() and port.reply(np.ascontiguousarray(samples))
        self.samples += samples.size * is_sent
        return is_sent

    def write(self, piece: Piece) -> None:
        for port, row in zip(self._ports, np.atleast_2d(piece.samples), strict=True):
            port.queue.append(piece._replace(samples=np.ascontiguousarray(row, np.complex64)))

    def _begin_receiver(self) -> None:
        """Starts all ports on the same sample, though the last receiver may have read them
        unevenly.
        """
        self._receivers, self._receiver_came_at = self._receivers + 1, time.monotonic()
        fewest = min(port.queue.samples for port in self._ports)
        for port in self._ports:
            port.queue.drop(port.queue.samples - fewest)
            port.expects_new_receiver = True

    def _is_stale(self, piece: Piece) -> bool:
        """A receiver hears nothing of a sender that left before it came, unless both were first."""
        sender = piece.sender
        if sender is None or sender.left_at is None or sender.left_at > self._receiver_came_at:
            return False
        return self._receivers > 1 or sender.is_replaced

    def serve(self) -> None:
        for port in self._ports:
            if port.take_requests():
                if not port.expects_new_receiver:
                    self._begin_receiver()
                port.expects_new_receiver = False
        for port in self._ports:
            is_counted = port is self._ports[0]
            while port.request and port.queue.samples and self._is_stale(port.queue.first):
                count = len(port.queue.first.samples)
                port.queue.drop(count)
                self._unheard += count * is_counted
            if port.request and port.queue.samples:
                self.samples += port.answer(self._alignment) * is_counted

    def warnings(self) -> list[Notice]:
        if not self._unheard:
            return []
        return [Notice("stale_samples_dropped", address=self._address, unheard=self._unheard)]

    def close(self) -> None:
        for port in self._ports:
            port.socket.close()
        shared_context.close()
