"""Follows the connections of one socket."""

import time
from typing import Any

import zmq
from zmq.utils.monitor import recv_monitor_message

from .sockets import is_readable

_OPENED = zmq.EVENT_ACCEPTED | zmq.EVENT_CONNECTED
_GREETED = zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
_EVENTS = _OPENED | _GREETED | zmq.EVENT_DISCONNECTED | zmq.EVENT_CONNECT_RETRIED


class Monitor:
    """Make it before the socket binds or connects, and close it before the socket."""

    def __init__(self, watched: Any) -> None:
        # The default name comes from the descriptor, which the last socket may not have freed yet.
        name = f"inproc://monitor-{id(self)}-{time.monotonic_ns()}"
        self._watched, self.socket = watched, watched.get_monitor_socket(_EVENTS, name)
        self.descriptors: set[int] = set()  # There is one for each open connection.
        self.has_ended = False  # A connection has failed or closed.
        self.met_wrong_kind = False
        # A peer that sees the wrong kind first hangs up too, but so does a test of the port.
        self.was_rebuffed_at: float | None = None
        self._greeting: int | None = None

    def take_events(self) -> list[int]:
        """Returns the descriptors of the connections that have closed since the last call."""
        closed = []
        while is_readable(self.socket):
            message = recv_monitor_message(self.socket)
            event, value = message["event"], int(message["value"])
            if event & _OPENED:
                self.descriptors.add(value)
                self._greeting = value
            elif event & _GREETED:
                self._greeting, is_success = None, event == zmq.EVENT_HANDSHAKE_SUCCEEDED
                self.was_rebuffed_at = (
                    None if is_success else self.was_rebuffed_at or time.monotonic()
                )
            elif event == zmq.EVENT_DISCONNECTED:
                # ZeroMQ hangs up on a socket of another type, and gives no reason.
                self.met_wrong_kind |= value == self._greeting
                self.descriptors.discard(value)
                self.has_ended = True
                closed.append(value)
            else:
                self.has_ended = True
        return closed

    def close(self) -> None:
        self._watched.disable_monitor()
        self.socket.close(linger=0)
