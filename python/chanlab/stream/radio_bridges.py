"""Radios as the ends of a pump. Each runs in a small flowgraph, behind a queue."""

from typing import Any

from gnuradio import gr

from .deadlines import OPENING_S, STOPPING_S, within
from .ends.flowgraph import SinkBlock, SourceBlock
from .ends.handover import Handover

_TRANSMIT_QUEUE_S = 0.02  # It adds to the relay's delay, so it only covers the pump's own step.
# Python cannot keep up with the few hundred samples that a radio may give at a time.
_PIECE_S = 0.002
_LONGEST_PIECE = 1 << 15  # A radio's buffer must hold two of them.


class RadioBridge:
    def __init__(self, queue: Handover, first: Any, second: Any, ports: int) -> None:
        self.queue, self._graph = queue, gr.top_block()
        self._blocks = first, second  # A flowgraph does not keep a Python block alive.
        for port in range(ports):
            self._graph.connect((first, port), (second, port))

    @classmethod
    def from_receiver(cls, radio: Any, ports: int, capacity: int) -> "RadioBridge":
        queue = Handover(capacity)
        block = SinkBlock(queue.sink, ports)
        piece = round(_PIECE_S * radio.sample_rate_hz)
        block.set_output_multiple(min(_LONGEST_PIECE, max(1, piece)))
        return cls(queue, radio, block, ports)

    @classmethod
    def to_transmitter(cls, radio: Any, ports: int) -> "RadioBridge":
        queue = Handover(round(_TRANSMIT_QUEUE_S * radio.sample_rate_hz))
        block = SourceBlock(queue.source, ports)
        block.set_min_output_buffer(2 * _LONGEST_PIECE)
        return cls(queue, block, radio, ports)

    def start(self) -> None:
        within(OPENING_S, "starting", self._graph.start)

    def wait(self) -> None:
        """Lets what is queued go on the air, which a stop would drop. End the queue first."""
        within(STOPPING_S, "sending the last samples", self._graph.wait)

    def close(self) -> None:
        within(STOPPING_S, "stopping", self._graph.stop)
        within(STOPPING_S, "stopping", self._graph.wait)
        self.queue.close()
