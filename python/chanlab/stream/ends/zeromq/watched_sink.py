"""A sink that knows whether its receiver is there, for a stream that does not wait for one."""

import time
from typing import Any

import zmq
from zmq.utils.monitor import recv_monitor_message

from .sink import ZeromqSink
from .sockets import is_readable

_EVENTS = zmq.EVENT_ACCEPTED | zmq.EVENT_DISCONNECTED


class WatchedSink(ZeromqSink):
    """What waited for a receiver is dropped when it leaves, or when another takes its place."""

    def __init__(self, address: str, channels: int, capacity: int) -> None:
        self._monitors: list[Any] = []
        super().__init__(address, channels, capacity)
        self._connections, self._has_asked = [0] * channels, False

    def _prepare(self, socket: Any) -> None:
        name = f"inproc://monitor-{id(socket)}-{time.monotonic_ns()}"
        self._monitors.append(socket.get_monitor_socket(_EVENTS, name))

    @property
    def receiver(self) -> int | None:
        """The receiver's number, counted up with each new one, or None while a port has none."""
        return self._receivers if self._has_asked and all(self._connections) else None

    @property
    def connected_ports(self) -> int:
        return sum(map(bool, self._connections))

    def waitables(self) -> list[Any]:
        return super().waitables() + self._monitors

    def _drop_queues(self) -> None:
        for port in self._ports:
            port.queue.drop(port.queue.samples)

    def _begin_receiver(self) -> None:
        self._drop_queues()
        super()._begin_receiver()
        self._has_asked = True

    def serve(self) -> None:
        for index, monitor in enumerate(self._monitors):
            while is_readable(monitor):
                has_come = recv_monitor_message(monitor)["event"] == zmq.EVENT_ACCEPTED
                self._connections[index] += 1 if has_come else -1
                if not self._connections[index]:
                    self._has_asked = False
                    self._drop_queues()
                    for port in self._ports:
                        port.expects_new_receiver = False
        super().serve()

    def close(self) -> None:
        for port in self._ports:
            port.socket.disable_monitor()
        for monitor in self._monitors:
            monitor.close(linger=0)
        super().close()
