"""The mover that keeps every sample in one flowgraph, so that those of a radio skip Python."""

import threading
from collections.abc import Mapping
from typing import Any

from gnuradio import blocks, gr

from ..blocks.buffers import bound_buffers
from ..blocks.radio_sink import samples_sent
from ..blocks.radio_source import counts_of
from .deadlines import OPENING_S, STOPPING_S, within
from .ends.end import Sink, wait_for
from .ends.flowgraph import SinkBlock, SourceBlock
from .movers import Fault, Mover
from .opening import OpenEnds
from .options import Policy, SinkSpec, SourceSpec
from .watchdog import Counter

Port = tuple[Any, int]


def _ports(block: Any, channels: int) -> list[Port]:
    return [(block, channel) for channel in range(channels)]


class Flowgraph(Mover):
    """`inputs` and `outputs` hold the ports of each end, for a processor to connect."""

    def __init__(
        self,
        ends: OpenEnds,
        sources: Mapping[str, SourceSpec],
        rate_hz: float,
        sinks: Mapping[str, SinkSpec],
        policy: Policy,
    ) -> None:
        self.graph, self._ends = gr.top_block(), ends
        self._rate_hz, self._low_latency = rate_hz, policy.low_latency
        self.counters, self.most_samples = ends.counters, policy.most_samples(rate_hz)
        self._duration = self.most_samples
        self._python_blocks: list[tuple[Any, str | None]] = []  # A flowgraph does not keep them.
        self.inputs = {name: self._input(name, spec) for name, spec in sources.items()}
        self.outputs = {name: self._output(name, spec) for name, spec in sinks.items()}

    def _input(self, name: str, spec: SourceSpec) -> list[Port]:
        if radio := self._ends.radios.receivers.get(name):
            self.counters.append(Counter(spec.address, lambda: counts_of(radio).samples))
            return _ports(radio, spec.channels)
        tagged_hz = self._rate_hz if spec.in_real_time else None
        block = SourceBlock(self._ends.sources[name], spec.channels, tagged_hz)
        self._python_blocks.append((block, None))
        if not spec.in_real_time:
            if self._low_latency:
                bound_buffers(block, self._rate_hz)
            return _ports(block, spec.channels)
        self.counters.append(Counter(spec.address, lambda: int(block.nitems_written(0))))
        paced = []
        for port in _ports(block, spec.channels):
            paced.append((blocks.throttle(gr.sizeof_gr_complex, self._rate_hz), 0))
            self.graph.connect(port, paced[-1])
        return paced

    def _output(self, name: str, spec: SinkSpec) -> list[Port]:
        if radio := self._ends.radios.transmitters.get(name):
            scale = self._rate_hz / radio.sample_rate_hz  # A duration counts at the common rate.
            self.counters.append(Counter(spec.address, lambda: int(samples_sent(radio) * scale)))
            return _ports(radio, spec.channels)
        self._python_blocks.append((SinkBlock(self._ends.sinks[name], spec.channels), name))
        return _ports(self._python_blocks[-1][0], spec.channels)

    def record(self, ports: list[Port], tap: Sink | None) -> None:
        if tap:
            self._python_blocks.append((SinkBlock(tap, len(ports)), None))
            for index, port in enumerate(ports):
                self.graph.connect(port, (self._python_blocks[-1][0], index))

    def connect_timed(self, port: Any, to_port: Port) -> Any:
        """A stop would drop a radio's queue, so a stream to one ends itself after the duration.

        It returns the port that now feeds `to_port`.
        """
        radios = self._ends.radios
        if self._duration is None or radios.receivers or not radios.transmitters:
            self.graph.connect(port, to_port)
            return port
        head = blocks.head(gr.sizeof_gr_complex, self._duration)
        self.graph.connect(port, head, to_port)
        self.most_samples = None
        return head, 0

    def start(self) -> None:
        within(OPENING_S, "starting", self.graph.start)

    def run(self, stop: threading.Event) -> None:
        self.graph.wait()
        for block, sink_name in self._python_blocks:
            if block.error:
                self.fault = Fault(block.error, sink_name)
                return
        for name, sink in self._ends.sinks.items():
            try:
                while not (sink.is_drained or stop.is_set()):
                    wait_for(sink.waitables())
                    sink.serve()
            except OSError as error:
                self.fault = Fault(error, name)

    def halt(self) -> None:
        within(STOPPING_S, "stopping", self.graph.stop)
