"""The radios of a network. Each runs in a small flowgraph, which a queue joins to the broker."""

import warnings
from dataclasses import dataclass
from typing import Any

from gnuradio import gr

from ..base.errors import MeasurementWarning, refusal
from ..base.notices import Notice
from ..blocks.radio_sink import radio_sink
from ..blocks.radio_source import radio_source
from ..network.node import End
from ..network.place import NETWORK_FILE
from .ends.end import Sink, Source
from .ends.flowgraph import SinkBlock, SourceBlock
from .ends.handover import Handover
from .radio_report import receiver_report, transmitter_report
from .session import MOST_RELAY_BUFFER_S, OPENING_S, STOPPING_S, queue_samples, within

_RELAY_MARGIN_S = 0.05  # the broker is one more thread that may be late
_TRANSMIT_QUEUE_S = 0.02
# Python cannot keep up with the few hundred samples that a radio may give at a time.
_PIECE_S, _LONGEST_PIECE = 0.002, 1 << 15


@dataclass
class _Running:
    name: str
    radio: Any
    queue: Handover
    block: Any  # a flowgraph does not keep a Python block alive
    graph: Any


class Radios:
    """Open all that listen before any that transmits."""

    def __init__(self, rate_hz: float) -> None:
        self.warnings: list[Notice] = []
        self._rate_hz = rate_hz
        self._listening: list[_Running] = []
        self._transmitting: list[_Running] = []

    def _open(self, name: str, kind: Any, end: End, ports: int, **keys: Any) -> Any:
        keys |= {key: getattr(end, key) for key in ("antenna", "clock_source", "bandwidth_hz")}
        tuning = end.address, self._rate_hz, end.frequency_hz, end.gain_db
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MeasurementWarning)  # they go into the result
            radio = within(
                OPENING_S, f"opening {end.address}", lambda: kind(*tuning, channels=ports, **keys)
            )
        if radio.sample_rate_hz != self._rate_hz:
            raise refusal(
                "network_radio_rate_differs",
                address=end.address,
                sample_rate_hz=radio.sample_rate_hz,
                rate_hz=self._rate_hz,
            )
        self.warnings += [each.about(name, NETWORK_FILE) for each in radio._driver.warnings]
        return radio

    @staticmethod
    def _joined(first: Any, second: Any, ports: int) -> Any:
        graph = gr.top_block()
        for port in range(ports):
            graph.connect((first, port), (second, port))
        return graph

    def listen(self, name: str, end: End, ports: int) -> Source:
        radio = self._open(name, radio_source, end, ports)
        if end.gain_db is None:
            self.warnings.append(
                Notice("receive_gain", gain_db=radio.gain_db).about(name, NETWORK_FILE)
            )
        queue = Handover(queue_samples(self._rate_hz))
        block = SinkBlock(queue.sink, ports)
        block.set_output_multiple(min(_LONGEST_PIECE, max(1, round(_PIECE_S * self._rate_hz))))
        self._listening.append(
            _Running(name, radio, queue, block, self._joined(radio, block, ports))
        )
        return queue.source

    def _reserve_s(self, end: End) -> float | None:
        """A radio that listens sets the pace, and this one's clock differs from that."""
        if not self._listening:
            end.refuse(("relay_buffer_s",), "a network in which another radio listens")
            return None
        habits = (each.radio._driver.habits for each in self._listening)
        longest_s = max(each.receive_burst_s(self._rate_hz) for each in habits)
        return end.relay_buffer_s or min(MOST_RELAY_BUFFER_S, longest_s + _RELAY_MARGIN_S)

    def transmit(self, name: str, end: End, ports: int) -> Sink:
        radio = self._open(name, radio_sink, end, ports, relay_buffer_s=self._reserve_s(end))
        queue = Handover(round(_TRANSMIT_QUEUE_S * self._rate_hz))
        block = SourceBlock(queue.source, ports)
        block.set_min_output_buffer(2 * _LONGEST_PIECE)
        self._transmitting.append(
            _Running(name, radio, queue, block, self._joined(block, radio, ports))
        )
        return queue.sink

    def start(self) -> None:
        for each in self._transmitting + self._listening:
            within(OPENING_S, "starting", each.graph.start)

    def flush(self) -> None:
        """Lets what is queued go on the air, which a stop would drop."""
        for each in self._transmitting:
            each.queue.end()
        for each in self._transmitting:
            within(STOPPING_S, "sending the last samples", each.graph.wait)

    def close(self) -> None:
        for each in self._transmitting + self._listening:
            within(STOPPING_S, "stopping", each.graph.stop)
            within(STOPPING_S, "stopping", each.graph.wait)
            each.queue.close()

    def reports(self, underflow_marks: int) -> dict[str, dict[str, Any]]:
        """By node, and then by its side. It adds to `warnings`."""
        reports: dict[str, dict[str, Any]] = {}
        # The marks that drivers print do not tell which radio they are from.
        is_ambiguous = underflow_marks > 0 and len(self._transmitting) > 1
        if is_ambiguous:
            self.warnings.append(Notice("underflows_of_some_radio", count=underflow_marks))
        for each in self._listening + self._transmitting:
            found: list[Notice] = []
            if each in self._listening:
                side, report = "sends_radio", receiver_report(each.radio, found)
            else:
                marks = 0 if is_ambiguous else underflow_marks
                side, report = "receives_radio", transmitter_report(each.radio, marks, found)
                if is_ambiguous and each.radio.status()["underflows"] is None:
                    report["underflows"] = None
            reports.setdefault(each.name, {})[side] = report
            self.warnings += [warning.about(each.name, NETWORK_FILE) for warning in found]
        return reports
