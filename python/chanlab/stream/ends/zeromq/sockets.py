"""The context that all ends share, and quick calls on its sockets.

Peers in lock step wait for every microsecond here. pyzmq's flags and its calls for several frames
take many, so these use plain numbers and single frames.
"""

import threading
from typing import Any

import zmq

from ....base.errors import RunError
from ....base.notices import Notice

_REQUEST = b"\xff"
_READABLE = int(zmq.POLLIN)
_EVENTS = int(zmq.EVENTS)
_NO_WAIT = int(zmq.NOBLOCK)
_MORE = int(zmq.SNDMORE)

# The method under pyzmq's own, which adds only options that are not used here.
send = zmq.backend.Socket.send


class _SharedContext:
    """Each context has a thread of its own, and waking a second one delays every reply."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0

    def open(self) -> zmq.Context[Any]:
        with self._lock:
            if not self._users:
                self._context: zmq.Context[Any] = zmq.Context()
            self._users += 1
            return self._context

    def close(self) -> None:
        """For the last user, it waits until what lingers has been sent."""
        with self._lock:
            self._users -= 1
            if not self._users:
                self._context.destroy()


shared_context = _SharedContext()


def unusable(endpoint: str, error: zmq.ZMQError) -> RunError:
    return RunError(Notice("cannot_use_socket", endpoint=endpoint, reason=error.strerror))


def is_readable(socket: Any) -> bool:
    return bool(socket.get(_EVENTS) & _READABLE)


def receive_frames(socket: Any) -> list[Any]:
    """Raises zmq.Again if none comes within the socket's time-out."""
    frames = [socket.recv(0, False)]
    while frames[-1].more:
        frames.append(socket.recv(0, False))
    return frames


def ask(socket: Any) -> bool:
    """Returns False if the request cannot leave. A plain send would then wait for ever."""
    try:
        send(socket, _REQUEST, _NO_WAIT)
    except zmq.Again:
        return False
    return True


def send_frames(socket: Any, envelope: list[Any], content: Any) -> bool:
    """Returns False if the peer has gone. A copy costs less than pyzmq's watch over a buffer."""
    try:
        for frame in envelope:
            send(socket, frame, _MORE | _NO_WAIT)
        send(socket, content, _NO_WAIT)
    except zmq.ZMQError:
        return False
    return True
