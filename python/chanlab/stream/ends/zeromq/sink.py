"""Answers the requests of a peer that may start late, stop and start again."""

import time
from typing import Any

import numpy as np

from ....base.errors import RunError
from ....base.notices import Notice
from ..end import STALL_S, Piece, Sender, Sink
from .addresses import endpoints_for, is_local
from .duplex import Duplex
from .full_scale import FullScaleWatch
from .reply_port import Receiver, ReplyPort
from .sockets import shared_context

_MOST_LOANS_IN_A_ROW = 3  # A peer that needs so many never sends ahead.
_START_SAMPLES = 1 << 18  # A program's first read is shorter, and it has sent nothing ahead yet.


class ZeromqSink(Sink):
    """A socket that has room while fewer than `capacity` samples wait at each port.

    When either peer starts again, zeros go in until the receiver's count differs from the sender's
    by a multiple of `alignment`, or by what the `duplex` demands. The receiver then gets each
    sample `advance` earlier.
    """

    def __init__(
        self,
        address: str,
        channels: int,
        capacity: int,
        alignment: int = 1,
        advance: int = 0,
        duplex: Duplex | None = None,
    ) -> None:
        endpoints = endpoints_for(address, channels)
        self.is_open_to_others = not all(map(is_local, endpoints))
        self._ports: list[ReplyPort] = []
        context = shared_context.open()
        try:
            for endpoint in endpoints:
                self._ports.append(ReplyPort(context, endpoint))
        except RunError:
            self.close()
            raise
        self._address, self._capacity, self._alignment = address, capacity, alignment
        self._advance, self._duplex, self._level = advance, duplex, FullScaleWatch(address)
        self._receivers, self._receiver_came_at, self._unheard = 0, 0.0, 0
        self._lent_at, self._loans = 0.0, 0
        self._alerts: list[Notice] = []
        self._next: tuple[Sender | None, int] | None = None  # The next sample will have this place.

    @property
    def has_room(self) -> bool:
        return all(port.queue.samples < self._capacity for port in self._ports)

    @property
    def is_drained(self) -> bool:
        return not any(port.queue.samples for port in self._ports)

    def waitables(self) -> list[Any]:
        return [each for port in self._ports for each in (port.socket, port.monitor.socket)]

    def is_in_step(self, sender: Sender | None, position: int) -> bool:
        """Tells whether a lone port's receiver is due that sender's sample at `position`."""
        receiver = self._ports[0].receiver
        if len(self._ports) > 1 or receiver is None or receiver.sender is not sender:
            return False
        return receiver.given - position == receiver.offset

    def answer_at_once(self, piece: Piece) -> bool:
        """Sends samples at once, from a sink that is drained and in step.

        If it returns False, write() must take them.
        """
        port, samples = self._ports[0], piece.samples
        is_sent = port.awaits_plainly() and port.reply(np.ascontiguousarray(samples))
        self.samples += samples.size * is_sent
        self._note(piece)
        return is_sent

    def _note(self, piece: Piece) -> None:
        self._level.latest = piece.samples
        self._next = piece.sender, piece.position + piece.samples.shape[-1]

    def write(self, piece: Piece) -> None:
        self._note(piece)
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

    def _end_receiver(self) -> None:
        for port in self._ports:
            port.expects_new_receiver = False

    def _follow_receivers(self) -> None:
        changed, has_lost_one = [], False
        for port in self._ports:
            before = port.receiver
            port.take_requests()
            if port.receiver is not before:
                changed.append(port)
                has_lost_one |= before is not None
        if has_lost_one:
            self._end_receiver()
        for port in changed:
            if port.receiver:
                if not port.expects_new_receiver:
                    self._begin_receiver()
                port.expects_new_receiver = False

    def _is_stale(self, sender: Sender | None) -> bool:
        """A receiver hears nothing of a sender that left before it came, unless both were first."""
        if sender is None or sender.left_at is None or sender.left_at > self._receiver_came_at:
            return False
        return self._receivers > 1 or sender.is_replaced

    def _offset(self, receiver: Receiver, sender: Sender | None, position: int) -> int:
        offset = receiver.given - position
        offset += -offset % self._alignment
        if self._duplex and sender:
            return self._duplex.settle(self._address, sender, receiver, offset)
        return offset

    def _place_for(self, receiver: Receiver, sender: Sender | None, position: int) -> int:
        """Returns the receiver's count at which that sample belongs."""
        if receiver.offset is None or receiver.sender is not sender:
            receiver.offset = self._offset(receiver, sender, position) - self._advance
            receiver.sender = sender
        return position + receiver.offset

    def _zeros_due(self, port: ReplyPort, receiver: Receiver) -> int:
        """Drops what is stale or too late, and counts the zeros that must go before the rest."""
        while port.queue.samples:
            samples, position, sender, _ = port.queue.first
            if self._is_stale(sender):
                port.queue.drop(len(samples))
                self._unheard += len(samples) * (port is self._ports[0])
            elif (gap := self._place_for(receiver, sender, position) - receiver.given) < 0:
                port.queue.drop(min(-gap, len(samples)))
            else:
                return gap
        # The sender may be waiting for this very receiver, so the zeros cannot wait for it.
        is_coming = self._next and not (self._next[0] and self._next[0].left_at)
        until = self._place_for(receiver, *self._next) if self._next and is_coming else 0
        return max(0, max(until, receiver.lent_until) - receiver.given)

    def serve(self) -> None:
        self._follow_receivers()
        for port in self._ports:
            if port.receiver and port.receiver.request:
                sent = port.answer(self._zeros_due(port, port.receiver))
                self.samples += sent * (port is self._ports[0])

    def unblock(self) -> None:
        """Lends zeros in place of the samples that the advance has kept back.

        An advance relies on a receiver that sends ahead of what it reads. Until it does, both peers
        would wait for each other.
        """
        receivers = [port.receiver for port in self._ports if port.receiver]
        if not (self._advance and self.is_drained and receivers):
            return
        given, advance = receivers[0].given, self._advance
        if given <= receivers[0].lent_until or receivers[0].offset is None:
            return
        if self._duplex and not 0 < self._duplex.lead(self._address) < advance:
            return
        self._loans = self._loans + 1 if time.monotonic() < self._lent_at + 2 * STALL_S else 1
        self._lent_at = time.monotonic()
        gives_up = self._loans >= _MOST_LOANS_IN_A_ROW
        for receiver in receivers:
            receiver.lent_until = receiver.given + advance
            receiver.offset = (receiver.offset or 0) + advance * gives_up
        if gives_up:
            self._advance = 0
            self._alerts.append(Notice("advance_given_up", address=self._address, samples=advance))
        elif given > _START_SAMPLES:
            self._alerts.append(Notice("zeros_lent", address=self._address, samples=advance))

    def alerts(self) -> list[Notice]:
        found = [alert for port in self._ports for alert in port.alerts()]
        if self._duplex and self._duplex.is_out_of_step(self._address):
            found.append(Notice("link_out_of_step", address=self._address))
        return found + self._alerts + self._level.look()

    def warnings(self) -> list[Notice]:
        found = self._level.look(is_last=True)
        if not self._receivers:
            found += [alert for port in self._ports for alert in port.alerts(is_last=True)]
        if self._unheard:
            stale = Notice("stale_samples_dropped", address=self._address, unheard=self._unheard)
            found.append(stale)
        return found

    def close(self) -> None:
        for port in self._ports:
            port.close()
        shared_context.close()
