"""Emulates a channel with a radio, a socket or a pipe at one end or both.

A radio needs a flowgraph. Other ends are joined by a relay, which holds no samples back.
"""

import contextlib
import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ... import _native
from ...base.errors import RunError, refusal
from ...base.notices import Notice
from ...blocks.fading_channel import fading_channel
from ...radios.addresses import is_radio
from ...recordings.recording import Recording
from ...recordings.standard_streams import is_standard
from ...scenario.remarks import end_warnings, scenario_warnings
from ...scenario.schema import KEYED, Scenario
from ...stream.ends.audio import AudioSource
from ...stream.ends.end import Sink, Source
from ...stream.ends.file import FileSink
from ...stream.ends.flowgraph import SinkBlock, SourceBlock
from ...stream.ends.pipe import PipeSource
from ...stream.ends.zeromq.addresses import is_address
from ...stream.lag import LOCK_STEP_LAG, AlignedStream, LateStream, LockStepStream, Stream
from ...stream.options import LiveOptions
from ...stream.session import LiveRun
from ..audio import analytic_scenario
from ..compile.channel import choose_seed
from .emulate import Ends, shared_results
from .levels import Levels, recording_source
from .relay import Relay, RelayThreads

# A Rayleigh fade passes its mean by this much for a ten-millionth of the time.
RADIO_HEADROOM_DB = 12.0


@dataclass(frozen=True)
class Voice:
    """Tells the user at once what should not wait for the end of a long run."""

    warn: Callable[[list[Notice]], None]
    note: Callable[[Notice], None]


@dataclass
class _Direction:
    name: str
    input_level: Callable[[], _native.LevelReading]
    samples: Callable[[], int]
    workers: list[Any]  # each keeps what stopped it in `error`
    stream: Stream | None = None
    told_power: float | None = None


def _stream_between(ends: Ends, spec: _native.ChannelSpec, threads: int) -> Stream:
    sockets = sum(isinstance(end, str) and is_address(end) for end in (ends.source, ends.output))
    if sockets:
        return LockStepStream(spec, threads) if sockets == 2 else LateStream(spec, threads)
    length = len(ends.source) if isinstance(ends.source, Recording) else None
    return AlignedStream(spec, length, threads)


class _Emulation:
    def __init__(self, levels: Levels, options: LiveOptions, has_radio: bool, threads: int) -> None:
        self.levels, self.files = levels, contextlib.ExitStack()
        self.directions: list[_Direction] = []
        self._threads, self._duration_s = RelayThreads(), options.duration_s
        self._has_radio, self._file_sinks = has_radio, list[FileSink]()
        self._has_told_delay, self._engine_threads = False, threads
        if has_radio:
            self.run = LiveRun(options, levels.rate_hz)
        else:  # a relay counts its own duration, to the sample
            untimed = dataclasses.replace(options, duration_s=None)
            self.run = LiveRun(untimed, levels.rate_hz, self._threads)

    def _source(self, ends: Ends) -> Source:
        rate_hz = self.levels.rate_hz
        if isinstance(ends.source, Recording):
            return recording_source(ends.source, rate_hz, "emulating")
        if is_address(ends.source):
            return self.run.open_socket_source(ends.source, self.levels.scenario.inputs)
        pipe = PipeSource(ends.pipe_type)
        self.run.ends.append(pipe)
        return AudioSource(pipe, rate_hz, 1) if ends.is_audio else pipe

    def _sink(self, ends: Ends, seed: int) -> Sink:
        run = self.run
        if is_address(ends.output):
            return run.open_socket_sink(ends.output, self.levels.scenario.outputs, LOCK_STEP_LAG)
        tuned_hz = run.options.receive.frequency_hz
        output = ends.create_output(self.levels, run.sample_rate_hz, seed, tuned_hz)
        with run.output.real_standard_output():
            sink = FileSink(self.files.enter_context(output), is_standard(ends.output))
        run.ends.append(sink)
        self._file_sinks.append(sink)
        return sink

    def _add_relay(self, ends: Ends, name: str, seed: int) -> _Direction:
        source = self._source(ends)
        stream = _stream_between(ends, self.levels.spec(seed), self._engine_threads)
        most = max(1, round(self._duration_s * self.levels.rate_hz)) if self._duration_s else None
        relay = Relay(source, stream, self._sink(ends, seed), most)
        self._threads.relays.append(relay)
        return _Direction(
            name, lambda: stream.engine.input_level, lambda: relay.samples, [relay], stream
        )

    def _add_to_flowgraph(self, ends: Ends, name: str, seed: int) -> _Direction:
        run, scenario, workers = self.run, self.levels.scenario, []
        if isinstance(ends.source, str) and is_radio(ends.source):
            first = run.open(ends.source, False, scenario.inputs)
        else:
            workers.append(first := SourceBlock(self._source(ends), scenario.inputs))
            run.limit_latency(first)
        if is_radio(ends.output):
            last = run.open(ends.output, True, scenario.outputs, relays=True)
        else:
            workers.append(last := SinkBlock(self._sink(ends, seed), scenario.outputs))
        channel = fading_channel(
            analytic_scenario(scenario) if ends.is_audio else scenario,
            run.sample_rate_hz,
            seed,
            low_latency=run.options.low_latency,
            threads=self._engine_threads,
        )
        for port in range(scenario.inputs):
            run.connect_timed((first, port), (channel, port))
        for port in range(scenario.outputs):
            run.graph.connect((channel, port), (last, port))
        return _Direction(
            name, lambda: channel._input_level, lambda: int(channel.nitems_written(0)), workers
        )

    def add(self, ends: Ends, seed: int) -> None:
        name = str(ends.source.files[0]) if isinstance(ends.source, Recording) else ends.source
        add = self._add_to_flowgraph if self._has_radio else self._add_relay
        self.directions.append(add(ends, "standard input" if is_standard(name) else name, seed))

    def tell_powers(self, voice: Voice) -> None:
        for each in self.directions if self.levels.scenario.signal_power == KEYED else ():
            reading = each.input_level()
            power = self.levels.signal_power(reading)
            if reading.is_held and power != each.told_power:
                again = ", far above what came before" if each.told_power else ""
                voice.note(Notice("keyed_power", name=each.name, power=power, again=again))
                each.told_power = power

    def tell_delay(self, voice: Voice) -> None:
        radio = self.run.transmitter
        if radio and not self._has_told_delay and (delay_s := radio.status().get("delay_s")):
            voice.note(Notice("relay_delay", delay_s=delay_s))
            self._has_told_delay = True

    def tell_news(self, voice: Voice) -> bool:
        self.tell_powers(voice)
        self.tell_delay(voice)
        return False

    def raise_or_keep_errors(self) -> None:
        """A file that fails keeps what came before, so that is no exception yet."""
        for error in (worker.error for each in self.directions for worker in each.workers):
            if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
                self.run.failure = Notice("file_failed", error=error)
            elif error:
                raise error

    def _results_of(self, direction: _Direction) -> dict[str, Any]:
        return {
            "samples": direction.samples(),
            "signal_power": self.levels.signal_power(direction.input_level()),
            "slips": direction.stream.slips if direction.stream else 0,
        }

    def results(self, seed: int) -> dict[str, Any]:
        forward, *back = self.directions
        counts, warnings = self.run.report(), self.run.warnings
        counts["clipped_values"] += sum(sink.writer.clipped_values for sink in self._file_sinks)
        for each in self.directions:
            own = self.levels.stream_warnings(each.input_level())
            own += each.stream.warnings() if each.stream else []
            warnings += [warning.about(each.name) if back else warning for warning in own]
        return {
            **self._results_of(forward),
            **shared_results(self.levels, self.run.sample_rate_hz, seed),
            **counts,
            **({"reverse": self._results_of(back[0])} if back else {}),
            "warnings": warnings,
        }


def emulate_live(
    ends: Ends,
    scenario: Scenario,
    sample_rate_hz: float,
    seed: int | None,
    options: LiveOptions,
    *,
    headroom_db: float | None,
    reverse: Ends | None,
    voice: Voice,
    threads: int,
) -> dict[str, Any]:
    """`reverse` has the ends of a second channel, which fades independently.

    It raises BrokenPipeError if the reader of standard output has gone.
    """
    seed = choose_seed(seed)
    from_radio = isinstance(ends.source, str) and is_radio(ends.source)
    to_radio = is_radio(ends.output)
    levels = ends.levels(scenario, sample_rate_hz, seed)
    if from_radio and to_radio and scenario.radio and scenario.radio.clock_offset_ppm:
        levels.scenario = levels.scenario.replace(radio=scenario.radio.replace(clock_offset_ppm=0))
        levels.warnings.append(Notice("clock_offset_left_out"))
    levels.lower(RADIO_HEADROOM_DB if to_radio and headroom_db is None else headroom_db, seed)
    emulation = _Emulation(levels, options, from_radio or to_radio, threads)
    run = emulation.run
    with run.output, emulation.files:
        emulation.add(ends, seed)
        if reverse:
            emulation.add(reverse, (seed + 1) % 2**64)
        run.warnings += scenario_warnings(scenario, sample_rate_hz) + levels.warnings
        voice.warn(run.warnings)
        run.run(lambda: emulation.tell_news(voice))
        emulation.tell_powers(voice)
        emulation.raise_or_keep_errors()
        if not emulation.directions[0].samples():
            if run.failure:
                raise RunError(run.failure)
            if is_standard(ends.source) and run.has_finished:
                raise refusal("empty_standard_input")
    if isinstance(ends.source, Recording):
        run.warnings += ends.source.warnings()
    run.warnings += end_warnings(scenario, emulation.directions[0].samples() / sample_rate_hz)
    result = emulation.results(seed)
    if run.failure:
        raise RunError(run.failure, **result)
    return result
