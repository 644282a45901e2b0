"""Requests samples from a peer that may start late, stop and start again."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import zmq

from ....base.arrays import Array
from ....base.errors import RunError
from ....base.notices import Notice, each_about
from ....recordings.sample_types import CF32, damage_warnings, repaired
from ..end import WAIT_MS, Piece, Sender, Sink, Source
from .addresses import endpoints_for
from .monitor import Monitor
from .queues import PieceQueue
from .reply_port import LONGEST_REPLY_SAMPLES
from .sink import ZeromqSink
from .sockets import ask, is_readable, receive_frames, shared_context, unusable

_RETRY_S = 0.05  # A peer that has gone is tried again this soon.
_NEVER_MS = 2**30  # This puts ZeroMQ's own retry off for good.
_KEEPALIVE_S = 2  # finds a machine that died without closing its connections


@dataclass
class _Connection(Sender):
    first_heard_at: float | None = None


class _Port:
    """A socket lasts for one connection, since a request that a dead peer took is never answered.

    ZeroMQ's own reconnecting is put off for ever, but not turned off, because the last reply can
    then still be read.
    """

    def __init__(self, context: zmq.Context[Any], endpoint: str, capacity: int) -> None:
        self.queue, self.invalid_samples, self.broken_replies = PieceQueue(), 0, 0
        self.sockets: list[Any] = []
        self.met_wrong_kind = False
        self._context, self._endpoint, self._capacity = context, endpoint, capacity
        self._connect()

    def _connect(self) -> None:
        socket = self._context.socket(zmq.REQ)
        socket.linger, socket.reconnect_ivl, socket.ipv6 = 0, _NEVER_MS, "[" in self._endpoint
        socket.rcvtimeo, socket.tcp_keepalive = WAIT_MS, 1
        socket.tcp_keepalive_idle = socket.tcp_keepalive_intvl = _KEEPALIVE_S
        self._monitor = Monitor(socket)
        self.sockets = [socket, self._monitor.socket]
        self._connection, self._has_asked = _Connection(), False
        try:
            socket.connect(self._endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise unusable(self._endpoint, error) from None

    def close(self) -> None:
        if self.sockets:
            self._monitor.close()
            self.sockets[0].close(linger=0)
        self.sockets = []

    def _receive(self) -> Array:
        frames = receive_frames(self.sockets[0])
        content = frames[0].buffer if len(frames) == 1 else b"".join(each.bytes for each in frames)
        count, spare = divmod(len(content), CF32.size)
        samples, invalid = repaired(np.frombuffer(content, np.complex64, count))
        self.invalid_samples += invalid
        self.broken_replies += spare > 0
        return samples

    def is_waiting_for(self, sender: Sender | None) -> bool:
        return sender is self._connection and self._has_asked and bool(self.sockets)

    def replies(self) -> Iterator[Array]:
        """Yields the replies at a port that is waiting. It ends when none comes soon."""
        socket = self.sockets[0]
        while self._has_asked:
            try:
                samples = self._receive()
            except zmq.Again:
                return
            self._has_asked = ask(socket)
            yield samples

    def serve(self) -> None:
        if (left_at := self._connection.left_at) is not None:
            if time.monotonic() < left_at + _RETRY_S:
                return
            self._connect()
        socket = self.sockets[0]
        self._monitor.take_events()
        if self._has_asked and is_readable(socket):
            self._connection.first_heard_at = self._connection.first_heard_at or time.monotonic()
            self.queue.append(Piece(self._receive(), sender=self._connection))
            self._has_asked = False
        if self._monitor.has_ended:
            self.met_wrong_kind |= self._monitor.met_wrong_kind
            self._connection.left_at = time.monotonic()
            self.close()
        elif not self._has_asked and self.queue.samples < self._capacity:
            self._has_asked = ask(socket)

    @property
    def is_connected(self) -> bool:
        return bool(self.sockets and self._monitor.descriptors)

    @property
    def is_answered(self) -> bool:
        return self._connection.first_heard_at is not None and self._connection.left_at is None

    @property
    def next_connection(self) -> _Connection:
        """The connection of the first samples in the queue."""
        connection = self.queue.first.sender
        assert isinstance(connection, _Connection)
        return connection


class ZeromqSource(Source):
    """Each port asks for more while fewer than `capacity` of its samples wait."""

    def __init__(self, address: str, channels: int, capacity: int) -> None:
        self._address, self._endpoints = address, endpoints_for(address, channels)
        self._ports: list[_Port] = []
        context = shared_context.open()
        try:
            for endpoint in self._endpoints:
                self._ports.append(_Port(context, endpoint, capacity))
        except RunError:
            self.close()
            raise
        self._sender: Sender | None = None
        self._position = 0

    def serve(self) -> None:
        for port in self._ports:
            port.serve()

    def waitables(self) -> list[Any]:
        return [socket for port in self._ports for socket in port.sockets]

    @property
    def connected_ports(self) -> int:
        return sum(port.is_connected for port in self._ports)

    @property
    def answered_ports(self) -> int:
        """The number of ports on which a peer has answered, and is still there."""
        return sum(port.is_answered for port in self._ports)

    def _drop_unpaired(self) -> bool:
        """A peer may die having sent more on one port. That must not meet its successor's."""
        newest = max(port.next_connection.first_heard_at or 0 for port in self._ports)
        for port in self._ports:
            left_at = port.next_connection.left_at
            if left_at is not None and left_at + _RETRY_S < newest:
                port.queue.drop(len(port.queue.first.samples))
                return True
        return False

    def read(self) -> Piece | None:
        while all(port.queue.samples for port in self._ports):
            if not self._drop_unpaired():
                return self._next_piece()
        return None

    def _next_piece(self) -> Piece:
        if (sender := self._ports[0].next_connection) is not self._sender:
            if self._sender:
                self._sender.is_replaced = True
            self._sender, self._position = sender, 0
        rows = [port.queue.first.samples for port in self._ports]
        count = min(map(len, rows))
        for port in self._ports:
            port.queue.drop(count)
        samples = rows[0][None] if len(rows) == 1 else np.array([row[:count] for row in rows])
        return self._counted(samples)

    def _counted(self, samples: Array) -> Piece:
        piece = Piece(samples, self._position, self._sender)
        self._position += samples.shape[1]
        self.samples += samples.shape[1]
        return piece

    def pass_straight(
        self, sink: Sink, change: Callable[[Array], Array], most: float
    ) -> Iterator[int]:
        """Peers in lock step wait for every microsecond, so the counting comes after the reply.

        Between two sockets, `change` gives as many samples as it takes.
        """
        port = self._ports[0]
        if not (
            len(self._ports) == 1
            and port.is_waiting_for(self._sender)
            and isinstance(sink, ZeromqSink)
            and sink.is_in_step(self._sender, self._position)
        ):
            yield from super().pass_straight(sink, change, most)
            return
        for samples in port.replies():
            if not 0 < len(samples) < min(most, LONGEST_REPLY_SAMPLES):
                port.queue.append(Piece(samples, sender=self._sender))
                return
            changed = change(samples[None])
            is_sent = sink.answer_at_once(Piece(changed, self._position, self._sender))
            piece, most = self._counted(changed), most - len(samples)
            if not is_sent:
                sink.write(piece)
            yield len(samples)
            if not is_sent:
                return

    def alerts(self) -> list[Notice]:
        ports = zip(self._ports, self._endpoints, strict=True)
        return [
            Notice("sender_of_wrong_kind", endpoint=endpoint)
            for port, endpoint in ports
            if port.met_wrong_kind
        ]

    def warnings(self) -> list[Notice]:
        found = damage_warnings(sum(port.invalid_samples for port in self._ports), 0)
        if broken := sum(port.broken_replies for port in self._ports):
            found.append(Notice("broken_replies", broken=broken))
        return each_about(self._address, found)

    def close(self) -> None:
        for port in self._ports:
            port.close()
        shared_context.close()
