"""The channel as a Session's processor, in one direction or both.

With a radio at an end it is a block in a flowgraph. Other ends go through a pump, which holds no
samples back.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ... import _native
from ...base.arrays import Array
from ...base.notices import Notice
from ...blocks.fading_channel import fading_channel
from ...scenario.remarks import scenario_warnings
from ...scenario.schema import KEYED
from ...stream.ends.zeromq.addresses import is_address
from ...stream.flowgraph import Flowgraph
from ...stream.lag import Aligned, Lag, Late, LockStep
from ...stream.options import SinkSpec, SourceSpec
from ...stream.processor import Engine, Processor
from ...stream.session import Session
from ..audio import analytic_scenario
from .levels import Levels


@dataclass
class Direction:
    """One way of a link. The name is that of its source, and of both ends in the session."""

    name: str
    source: SourceSpec
    sink: SinkSpec
    seed: int
    levels: Levels
    input_level: Callable[[], _native.LevelReading] = _native.LevelReading
    samples: Callable[[], int] = int
    lag: Lag | None = None
    told_power: float | None = None


def _lag_between(source: SourceSpec, sink: SinkSpec, spec: _native.ChannelSpec) -> Lag:
    sockets = is_address(source.address) + is_address(sink.address)
    if sockets == 2:
        return LockStep(spec.outputs, spec.clock_offset)
    if sockets:
        return Late(spec.outputs)
    length = len(source.recording) if source.recording else None
    return Aligned(spec.outputs, spec.clock_offset, length)


class _ChannelEngine(Engine):
    def __init__(self, direction: Direction, threads: int) -> None:
        spec = direction.levels.spec(direction.seed)
        self._channel, self._inputs = _native.Channel(spec, threads), spec.inputs
        direction.lag = lag = _lag_between(direction.source, direction.sink, spec)
        direction.input_level = lambda: self._channel.input_level
        direction.samples = lambda: lag.released
        self.sources, self.lags, self.headrooms_db = [direction.name], {direction.name: lag}, {}

    def process(self, inputs: list[Array | None], count: int, held: list[Array]) -> list[Array]:
        samples = np.zeros((self._inputs, count), np.complex64) if inputs[0] is None else inputs[0]
        return [self._channel.process(samples, held[0])]


class Emulation(Processor):
    relays = True

    def __init__(self, directions: list[Direction], threads: int) -> None:
        self.sample_rate_hz = directions[0].levels.rate_hz
        self._directions, self._threads = directions, threads
        self._has_told_delay = False

    def uses_flowgraph(self, has_radios: bool) -> bool:
        return has_radios

    def engines(self) -> Sequence[Engine]:
        return [_ChannelEngine(way, self._threads) for way in self._directions]

    def connect(self, flowgraph: Flowgraph, session: Session) -> None:
        (way,) = self._directions
        scenario = way.levels.scenario
        channel = fading_channel(
            analytic_scenario(scenario) if way.levels.is_audio else scenario,
            self.sample_rate_hz,
            way.seed,
            low_latency=session.policy.low_latency,
            threads=self._threads,
        )
        for index, port in enumerate(flowgraph.inputs[way.name]):
            flowgraph.connect_timed(port, (channel, index))
        for index, port in enumerate(flowgraph.outputs[way.name]):
            flowgraph.graph.connect((channel, index), port)
        way.input_level = lambda: channel._input_level
        way.samples = lambda: int(channel.nitems_written(0))

    def early_warnings(self) -> list[Notice]:
        return [
            warning
            for levels in (way.levels for way in self._directions)
            for warning in scenario_warnings(levels.scenario, levels.rate_hz) + levels.warnings
        ]

    def alerts(self, is_last: bool = False) -> list[Notice]:
        return [
            warning.about(way.name if len(self._directions) > 1 else "")
            for way in self._directions
            for warning in way.levels.stream_warnings(way.input_level(), is_last)
        ]

    def tick(self, session: Session) -> bool:
        for way in self._directions:
            reading = way.input_level()
            power = way.levels.signal_power(reading)
            is_keyed = way.levels.scenario.signal_power == KEYED
            if is_keyed and reading.is_held and power != way.told_power:
                again = ", far above what came before" if way.told_power else ""
                session.listener.note(
                    Notice("keyed_power", name=way.name, power=power, again=again)
                )
                way.told_power = power
        for radio in session.ends.radios.transmitters.values():
            if not self._has_told_delay and (delay_s := radio.status().get("delay_s")):
                session.listener.note(Notice("relay_delay", delay_s=delay_s))
                self._has_told_delay = True
        return False
