"""The channel as a Session's processor, in one direction or both.

With a radio at an end it is a block in a flowgraph. Other ends go through a pump, which holds no
samples back.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ... import _native
from ...base.arrays import Array
from ...base.notices import Notice
from ...blocks.fading_channel import fading_channel
from ...scenario.remarks import scenario_warnings
from ...scenario.schema import KEYED, Scenario
from ...stream.driven import DrivenProcessor
from ...stream.ends.zeromq.addresses import is_address
from ...stream.flowgraph import Flowgraph
from ...stream.lag import Aligned, Lag, Late, LockStep
from ...stream.options import SinkSpec, SourceSpec
from ...stream.processor import Engine
from ...stream.session import Session
from ..audio import analytic_scenario
from ..compile.channel import channel_spec
from ..drive.controller import Controller, RunningChannel, without_idle_power
from ..drive.drive import DriveOptions
from .drive import DIRECTIONS, ChannelDrive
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
    has_run_out: Callable[[], bool] = lambda: True  # Changes can keep a channel from its end.
    lag: Lag | None = None
    told_power: float | None = None

    def signal_power(self) -> float | None:
        return self.levels.signal_power(self.input_level())

    def controller(
        self,
        engine: _native.Channel,
        rate_hz: float,
        spec_of: Callable[[Scenario, bool], _native.ChannelSpec],
        name: str,
    ) -> Controller:
        """A change gives the gain without the headroom, which stays on top of it."""
        levels = self.levels
        controller = Controller(
            levels.scenario.replace(gain_db=levels.scenario.gain_db + levels.headroom_db),
            rate_hz,
            self.seed,
            engine,
            compile_spec=spec_of,
            headroom_db=levels.headroom_db,
            snr_bandwidth_hz=levels.snr_bandwidth_hz(),
            are_real=(levels.is_audio, levels.has_real_output),
            name=name,
        )

        def follow(_beginning: object, _changes: object, state: RunningChannel) -> None:
            levels.scenario = levels.lowered(state.scenario)

        controller.schedule.listeners.append(follow)
        self.has_run_out = lambda: engine.run_out_count > 0
        return controller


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
        self.channel, self._inputs = _native.Channel(spec, threads), spec.inputs
        self.pieces: Callable[[int], Iterable[slice]] = lambda count: [slice(count)]
        direction.lag = lag = _lag_between(direction.source, direction.sink, spec)
        direction.input_level = lambda: self.channel.input_level
        direction.samples = lambda: lag.released
        self.sources, self.lags, self.headrooms_db = [direction.name], {direction.name: lag}, {}

    def process(self, inputs: list[Array | None], count: int, held: list[Array]) -> list[Array]:
        samples = np.zeros((self._inputs, count), np.complex64) if inputs[0] is None else inputs[0]
        output = held[0]
        for piece in self.pieces(count):
            output = self.channel.process(samples[:, piece], output)
        return [output]


class Emulation(DrivenProcessor):
    relays = True

    def __init__(
        self, directions: list[Direction], threads: int, drive: DriveOptions | None
    ) -> None:
        self.sample_rate_hz = directions[0].levels.rate_hz
        self._directions, self._threads, self._drive_options = directions, threads, drive
        self._has_told_delay = False

    def uses_flowgraph(self, has_radios: bool) -> bool:
        return has_radios

    def _start_drive(self, controllers: list[Controller], options: DriveOptions) -> ChannelDrive:
        self.drive = ChannelDrive(
            controllers, [way.signal_power for way in self._directions], options
        )
        return self.drive

    def engines(self) -> Sequence[Engine]:
        engines = [_ChannelEngine(way, self._threads) for way in self._directions]
        if self._drive_options:
            controllers = [
                way.controller(
                    engine.channel, self.sample_rate_hz, partial(way.levels.spec, way.seed), name
                )
                for way, engine, name in zip(self._directions, engines, DIRECTIONS, strict=False)
            ]
            drive = self._start_drive(controllers, self._drive_options)
            for engine, controller in zip(engines, controllers, strict=True):
                engine.pieces = partial(drive.pieces, controller.schedule)
        return engines

    def connect(self, flowgraph: Flowgraph, session: Session) -> None:
        (way,), rate_hz = self._directions, self.sample_rate_hz

        def as_complex(scenario: Scenario) -> Scenario:
            return analytic_scenario(scenario) if way.levels.is_audio else scenario

        channel = fading_channel(
            as_complex(way.levels.scenario),
            rate_hz,
            way.seed,
            low_latency=session.policy.low_latency,
            threads=self._threads,
        )
        inputs = [
            flowgraph.connect_timed(port, (channel, index))
            for index, port in enumerate(flowgraph.inputs[way.name])
        ]
        outputs = [(channel, index) for index in range(way.sink.channels)]
        for output, port in zip(outputs, flowgraph.outputs[way.name], strict=True):
            flowgraph.graph.connect(output, port)
        flowgraph.record(inputs, session.ends.source_taps.get(way.name))
        flowgraph.record(outputs, session.ends.sink_taps.get(way.name))
        way.input_level = lambda: channel._input_level
        way.samples = lambda: int(channel.nitems_written(0))
        if self._drive_options:
            controller = way.controller(
                channel._engine,
                rate_hz,
                lambda each, is_bypassed: channel_spec(
                    as_complex(each), rate_hz, way.seed, is_bypassed
                ),
                DIRECTIONS[0],
            )
            self._start_drive([controller], self._drive_options)

    def early_warnings(self) -> list[Notice]:
        found = []
        for levels in (way.levels for way in self._directions):
            scenario = without_idle_power(levels.scenario) if levels.is_driven else levels.scenario
            found += scenario_warnings(scenario, levels.rate_hz) + levels.warnings
        return found

    def alerts(self, is_last: bool = False) -> list[Notice]:
        return super().alerts() + [
            warning.about(way.name if len(self._directions) > 1 else "")
            for way in self._directions
            for warning in way.levels.stream_warnings(way.input_level(), is_last)
        ]

    def tick(self, session: Session) -> bool:
        self.tell_news(session)
        return self.tick_drive()

    def tell_news(self, session: Session) -> None:
        for way in self._directions:
            reading = way.input_level()
            power = way.levels.signal_power(reading)
            is_keyed = way.levels.scenario.signal_power == KEYED
            if is_keyed and reading.is_held and power != way.told_power:
                again = ", as measured again" if way.told_power else ""
                session.listener.note(
                    Notice("keyed_power", name=way.name, power=power, again=again)
                )
                way.told_power = power
        for radio in session.ends.radios.transmitters.values():
            if not self._has_told_delay and (delay_s := radio.status().get("delay_s")):
                session.listener.note(Notice("relay_delay", delay_s=delay_s))
                self._has_told_delay = True
