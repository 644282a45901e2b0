"""Requests samples from a peer that may start late, stop and start again."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import zmq

from ...base.errors import RunError
from ...formats.sample_types import CF32, damage_warnings, repaired
from ..ends import Piece, Sender, Source
from .addresses import endpoints_for
from .queues import PieceQueue

_REQUEST = b"\xff"
_RETRY_S, _NEVER_MS = 0.05, 2**30
_KEEPALIVE_S = 2  # finds a machine that died without closing its connections


@dataclass
class _Connection(Sender):
    first_heard_at: float | None = None


class _Port:
    """A socket lasts for one connection, since a request that a dead peer took is never answered.

    ZeroMQ's own reconnecting is put off for ever. Its plan to retry is the sign that the connection
    has failed or ended, and then the last reply can still be read.
    """

    def __init__(self, context: zmq.Context[Any], endpoint: str, capacity: int) -> None:
        self.queue, self.invalid_samples, self.broken_replies = PieceQueue(), 0, 0
        self.sockets: list[Any] = []
        self._context, self._endpoint, self._capacity = context, endpoint, capacity
        self._connect()

    def _connect(self) -> None:
        socket = self._context.socket(zmq.REQ)
        socket.linger, socket.reconnect_ivl, socket.ipv6 = 0, _NEVER_MS, "[" in self._endpoint
        socket.tcp_keepalive = 1
        socket.tcp_keepalive_idle = socket.tcp_keepalive_intvl = _KEEPALIVE_S
        # The default name comes from the descriptor, which the last socket may not have freed yet.
        name = f"inproc://monitor-{id(self)}-{time.monotonic_ns()}"
        self.sockets = [socket, socket.get_monitor_socket(zmq.EVENT_CONNECT_RETRIED, name)]
        self._connection, self._has_asked = _Connection(), False
        try:
            socket.connect(self._endpoint)
        except zmq.ZMQError as error:
            self.close()
            raise RunError(
                f"cannot use {self._endpoint}: {error.strerror}; choose another address"
            ) from None

    def close(self) -> None:
        if self.sockets:
            self.sockets[0].disable_monitor()
        while self.sockets:
            self.sockets.pop().close(linger=0)

    def _take(self, frames: list[Any]) -> None:
        content = frames[0].buffer if len(frames) == 1 else b"".join(each.bytes for each in frames)
        count, spare = divmod(len(content), CF32.size)
        samples, invalid = repaired(np.frombuffer(content, np.complex64, count))
        self.invalid_samples += invalid
        self.broken_replies += spare > 0
        self._connection.first_heard_at = self._connection.first_heard_at or time.monotonic()
        self.queue.append(Piece(samples, sender=self._connection))

    def serve(self) -> None:
        if (left_at := self._connection.left_at) is not None:
            if time.monotonic() < left_at + _RETRY_S:
                return
            self._connect()
        socket, monitor = self.sockets
        has_left = monitor.get(zmq.EVENTS) & zmq.POLLIN
        if self._has_asked and socket.get(zmq.EVENTS) & zmq.POLLIN:
            self._take(socket.recv_multipart(copy=False))
            self._has_asked = False
        if has_left:
            self._connection.left_at = time.monotonic()
            self.close()
        elif not self._has_asked and self.queue.samples < self._capacity:
            socket.send(_REQUEST)
            self._has_asked = True

    @property
    def next_connection(self) -> _Connection:
        """That of the first samples in the queue."""
        connection = self.queue.first.sender
        assert isinstance(connection, _Connection)
        return connection


class ZeromqSource(Source):
    """Each port asks for more while fewer than `capacity` of its samples wait."""

    def __init__(self, address: str, channels: int, capacity: int) -> None:
        self._address, self._context = address, zmq.Context()
        self._ports = [
            _Port(self._context, endpoint, capacity)
            for endpoint in endpoints_for(address, channels)
        ]
        self._sender: Sender | None = None
        self._position = 0

    def serve(self) -> None:
        for port in self._ports:
            port.serve()

    def waitables(self) -> list[Any]:
        return [socket for port in self._ports for socket in port.sockets]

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
        piece = Piece(samples, self._position, sender)
        self._position += count
        self.samples += count
        return piece

    def warnings(self) -> list[str]:
        found = damage_warnings(sum(port.invalid_samples for port in self._ports), 0)
        if broken := sum(port.broken_replies for port in self._ports):
            found.append(f"{broken} replies did not hold whole samples; make the peer send cf32")
        return [f"{self._address}: {each}" for each in found]

    def close(self) -> None:
        for port in self._ports:
            port.close()
        self._context.term()
