"""A sink that knows whether its receiver is there, for a stream that does not wait for one."""

from ..end import Sender
from .reply_port import Receiver
from .sink import ZeromqSink


class WatchedSink(ZeromqSink):
    """What waited for a receiver is dropped when it leaves, or when another takes its place."""

    _has_asked = False
    _start = 0

    @property
    def receiver(self) -> int | None:
        """The receiver's number, counted up with each new one, or None while a port has none."""
        is_whole = self.connected_ports == len(self._ports)
        return self._receivers if self._has_asked and is_whole else None

    @property
    def connected_ports(self) -> int:
        return sum(bool(port.monitor.descriptors) for port in self._ports)

    def start_at(self, start: int, now: int) -> None:
        """The receiver's count starts at the position `start`, and samples come from `now` on."""
        self._start, self._next = start, (None, now)
        for port in self._ports:
            if port.receiver:
                port.receiver.offset = None

    def _offset(self, receiver: Receiver, sender: Sender | None, position: int) -> int:
        return receiver.given - self._start

    def _drop_queues(self) -> None:
        for port in self._ports:
            port.queue.drop(port.queue.samples)

    def _begin_receiver(self) -> None:
        self._drop_queues()
        super()._begin_receiver()
        self._has_asked, self._next = True, None

    def _end_receiver(self) -> None:
        self._drop_queues()
        super()._end_receiver()
        self._has_asked, self._next = False, None
