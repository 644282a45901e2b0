"""Radios as the ends of a pump. Each runs in a small flowgraph, behind a queue."""

import math
import time
from typing import Any

from gnuradio import gr

from ..blocks.radio_sink import samples_sent
from .deadlines import OPENING_S, STOPPING_S, within
from .ends.end import STALL_S
from .ends.flowgraph import SinkBlock, SourceBlock
from .ends.handover import Handover
from .options import EndSpec
from .watchdog import Counter

_TRANSMIT_QUEUE_S = 0.02  # It adds to the relay's delay, so it only covers the pump's own step.
# Python cannot keep up with the few hundred samples that a radio may give at a time.
_PIECE_S = 0.002
_LONGEST_PIECE = 1 << 15  # A radio's buffer must hold two of them.


class _Feeding:
    """A relay takes samples even when its radio has gone, so its queue need never fill."""

    def __init__(self, queue: Handover) -> None:
        self._sink, self._count, self._fed_at = queue.sink, 0, -math.inf

    def goes_on(self) -> bool:
        if self._sink.samples != self._count:
            self._count, self._fed_at = self._sink.samples, time.monotonic()
        return not self._sink.is_drained or time.monotonic() < self._fed_at + STALL_S


class RadioBridge:
    def __init__(
        self, queue: Handover, first: Any, second: Any, ports: int, counter: Counter
    ) -> None:
        self.queue, self.counter, self._graph = queue, counter, gr.top_block()
        self._blocks = first, second  # A flowgraph does not keep a Python block alive.
        for port in range(ports):
            self._graph.connect((first, port), (second, port))

    @classmethod
    def from_receiver(cls, radio: Any, spec: EndSpec, capacity: int) -> "RadioBridge":
        queue = Handover(capacity)
        block = SinkBlock(queue.sink, spec.channels)
        piece = round(_PIECE_S * radio.sample_rate_hz)
        block.set_output_multiple(min(_LONGEST_PIECE, max(1, piece)))
        # A full queue is the fault of some other end.
        counter = Counter(spec.address, lambda: queue.sink.samples, lambda: queue.sink.has_room)
        return cls(queue, radio, block, spec.channels, counter)

    @classmethod
    def to_transmitter(cls, radio: Any, spec: EndSpec) -> "RadioBridge":
        queue = Handover(round(_TRANSMIT_QUEUE_S * radio.sample_rate_hz))
        block = SourceBlock(queue.source, spec.channels)
        block.set_min_output_buffer(2 * _LONGEST_PIECE)
        counter = Counter(spec.address, lambda: samples_sent(radio), _Feeding(queue).goes_on)
        return cls(queue, block, radio, spec.channels, counter)

    def start(self) -> None:
        within(OPENING_S, "starting", self._graph.start)

    def wait(self) -> None:
        """Lets what is queued go on the air, which a stop would drop. End the queue first."""
        within(STOPPING_S, "sending the last samples", self._graph.wait)

    def close(self) -> None:
        within(STOPPING_S, "stopping", self._graph.stop)
        within(STOPPING_S, "stopping", self._graph.wait)
        self.queue.close()
