"""Passes a signal through a scenario, between any two ends."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

from ... import _native
from ...base.errors import refusal
from ...base.notices import Notice, each_about
from ...base.overwriting import check_side_files, refuse_to_overwrite
from ...base.results import Inline, Omitted
from ...radios.addresses import is_radio
from ...recordings import sdriq
from ...recordings.iq_output import (
    SampleWriter,
    create_recording,
    files_written,
    names_its_type,
    output_type,
)
from ...recordings.recording import Recording
from ...recordings.sample_types import CF32, SampleType
from ...recordings.sigmf_captures import captures_of
from ...recordings.sigmf_files import is_sigmf
from ...recordings.standard_streams import is_standard
from ...runtime.cores import usable_cores
from ...scenario.remarks import (
    ScenarioFacts,
    end_warnings,
    facts_of,
)
from ...scenario.schema import Scenario, files_played
from ...stream.ends.zeromq.addresses import is_address
from ...stream.options import (
    RADIO_HEADROOM_DB,
    LiveOptions,
    SinkSpec,
    SourceSpec,
    is_live,
    is_pipe,
    is_radio_or_socket,
)
from ...stream.processor import Listener
from ...stream.radio_report import StreamCounts
from ...stream.session import Session
from ...stream.tap import Taps
from ..compile.channel import choose_seed, ray_count
from ..compile.limits import MOST_RAYS
from ..compile.reckoning import check_fits, reckon
from ..drive.drive import DriveOptions
from .levels import Levels
from .processor import Direction, Emulation


@dataclass(frozen=True)
class Ends:
    source: str | Recording
    output: str
    pipe_type: SampleType | None = None  # of standard input, or of standard output without a file
    out_format: str | None = None
    advance_samples: int = 0

    @property
    def _address(self) -> str:
        return str(self.source.files[0]) if isinstance(self.source, Recording) else self.source

    @property
    def _input_type(self) -> SampleType | None:
        return self.source.sample_type if isinstance(self.source, Recording) else self.pipe_type

    @property
    def is_audio(self) -> bool:
        if isinstance(self.source, Recording):
            return self.source.is_audio
        return is_pipe(self.source) and bool(self.pipe_type and not self.pipe_type.is_complex)

    @property
    def _output_format(self) -> str | None:
        """Audio, pipes and SDRangel's files keep the input's type by default. The rest is cf32."""
        kept = self._input_type
        if self.out_format or kept is None or kept.writable_name is None:
            return self.out_format
        if self.is_audio:
            return kept.name
        is_unfit = kept.is_packed or (isinstance(self.source, Recording) and not kept.is_complex)
        keeps = is_standard(self.output) or self.output.lower().endswith(sdriq.SUFFIX)
        return kept.name if keeps and not is_unfit else None

    def _written_type(self) -> SampleType | None:
        if is_radio_or_socket(self.output):
            if self.out_format:
                raise refusal("out_format_unused")
            return None
        written = output_type(self.output, self._output_format, self.is_audio)
        asked = SampleType.named(self.out_format) if self.out_format else written
        if asked.name != written.name:
            raise refusal(
                "out_format_differs",
                out_format=self.out_format,
                output=self.output,
                written=written.short_name,
            )
        return written

    def _output_warnings(self, written: SampleType) -> list[Notice]:
        found, given = [], self._input_type
        is_default = not self.out_format and not names_its_type(self.output)
        if is_default and written == CF32 and given and given.is_complex and given != CF32:
            found.append(
                Notice(
                    "output_is_cf32",
                    input_type=given.short_name,
                    own_type=given.writable_name or "cf32",
                )
            )
        if isinstance(self.source, Recording) and not is_sigmf(Path(self.output)):
            marks = self.source.marks
            if marks.annotations or len(marks.captures) > 1:
                found.append(Notice("marks_left_out"))
        return found

    def levels(
        self, scenario: Scenario, rate_hz: float, seed: int, is_driven: bool = False
    ) -> Levels:
        """Refuses what cannot work, before any long read, and then measures a recording."""
        written = self._written_type()
        levels = Levels(scenario, rate_hz, self.is_audio, written, is_driven)
        levels.warnings += self._output_warnings(written) if written else []
        levels.spec(seed)
        if isinstance(self.source, Recording):
            refuse_to_overwrite(files_written(self.output), self.source.files)
            _check_channels(self.source.files[0], self.source.channels, scenario)
            levels.measure(self.source)
        else:
            if is_standard(self.source):
                refuse_to_overwrite(files_written(self.output), ["/dev/stdin"])
                _check_channels("standard input", 1, scenario)
            levels.measure_on_the_stream(is_address(self.source))
        return levels

    def _create_output(
        self, levels: Levels, rate_hz: float, seed: int, tuned_hz: float | None = None
    ) -> AbstractContextManager[SampleWriter]:
        file = self.source if isinstance(self.source, Recording) else None
        return create_recording(
            self.output,
            description=f"{file.files[0].name if file else 'A live input'} through an emulated "
            + ("channel, which took changes" if levels.is_driven else "channel"),
            sample_format=self._output_format,
            channels=levels.scenario.outputs,
            sample_rate_hz=rate_hz,
            frequency_hz=file.frequency_hz if file else tuned_hz,
            own_fields={
                "scenario": levels.scenario.to_dict(),
                "seed": seed,
                "sent": file.sent if file else None,
            },
            is_audio=self.is_audio,
            marks=replace(file.marks, captures=captures_of(file)) if file else None,
        )

    def direction(self, levels: Levels, seed: int, options: LiveOptions) -> Direction:
        name = "standard input" if is_standard(self._address) else self._address
        source = SourceSpec(
            address=self._address,
            channels=levels.scenario.inputs,
            tuning=options.receive,
            recording=self.source if isinstance(self.source, Recording) else None,
            pipe_type=self.pipe_type,
            is_audio=self.is_audio,
            progress_label="emulating",
        )
        tuned_hz = options.receive.frequency_hz
        sink = SinkSpec(
            address=self.output,
            channels=levels.scenario.outputs,
            tuning=options.transmit,
            create=lambda rate_hz: self._create_output(levels, rate_hz, seed, tuned_hz),
            relay_buffer_s=options.relay_buffer_s,
            advance_samples=self.advance_samples,
        )
        return Direction(name, source, sink, seed, levels)


def _check_channels(name: object, channels: int, scenario: Scenario) -> None:
    if channels != scenario.inputs:
        raise refusal("channels_differ", name=name, channels=channels, inputs=scenario.inputs)


@dataclass(frozen=True)
class DirectionOptions:
    """What is asked of one direction."""

    ends: Ends
    scenario: Scenario
    headroom_db: float | None
    warnings: tuple[Notice, ...]  # These are what its options gave.


@dataclass(frozen=True)
class Passage:
    """What passed in one direction."""

    samples: int
    signal_power: float | None
    snr_bandwidth_hz: float | None
    headroom_db: float
    slips: Omitted[int]  # Only a live run has these.


@dataclass(frozen=True)
class EmulationResult:
    forward: Inline[Passage]
    sample_rate_hz: float
    seed: int
    facts: Inline[ScenarioFacts]
    counts: Inline[StreamCounts | None]  # Only a live run has these.
    clipped_values: int
    reverse: Omitted[Passage]
    warnings: list[Notice]


def _default_threads(spec: _native.ChannelSpec) -> int:
    """Each thread holds every ray, so a huge scenario gets fewer, to bound the memory."""
    return max(1, min(usable_cores(), MOST_RAYS // ray_count(spec)))


def _levels_of(
    asked: DirectionOptions, rate_hz: float, seed: int, is_driven: bool = False
) -> Levels:
    ends, scenario, headroom_db = asked.ends, asked.scenario, asked.headroom_db
    levels, to_radio = ends.levels(scenario, rate_hz, seed, is_driven), is_radio(ends.output)
    levels.warnings += asked.warnings
    between_radios = to_radio and isinstance(ends.source, str) and is_radio(ends.source)
    if between_radios and scenario.radio and scenario.radio.clock_offset_ppm:
        levels.scenario = levels.scenario.replace(radio=scenario.radio.replace(clock_offset_ppm=0))
        levels.warnings.append(Notice("clock_offset_left_out"))
    levels.lower(RADIO_HEADROOM_DB if to_radio and headroom_db is None else headroom_db, seed)
    return levels


def _passage(way: Direction, rate_hz: float, is_live: bool) -> Passage:
    noise, slips = way.levels.scenario.noise, way.lag.slips if way.lag else 0
    has_snr = noise is not None and noise.snr_db is not None
    return Passage(
        samples=way.samples(),
        signal_power=way.signal_power(),
        snr_bandwidth_hz=(noise.bandwidth_hz or rate_hz) if noise and has_snr else None,
        headroom_db=way.levels.headroom_db,
        slips=slips if is_live else None,
    )


def _result(session: Session, emulation: Emulation, ways: list[Direction]) -> EmulationResult:
    rate_hz, levels = emulation.sample_rate_hz, ways[0].levels
    passages = [_passage(way, rate_hz, session.is_live) for way in ways]
    warnings = list(dict.fromkeys(session.warnings + emulation.alerts(is_last=True)))
    for way in ways:
        warnings += each_about(
            way.name if len(ways) > 1 else "", way.lag.warnings() if way.lag else []
        )
    if ways[0].has_run_out():
        warnings += end_warnings(levels.scenario, passages[0].samples / rate_hz)
    in_files = sum(sink.clipped_values for sink in session.ends.sinks.values())
    counts = session.radio_reports.counts(in_files)
    return EmulationResult(
        forward=passages[0],
        sample_rate_hz=rate_hz,
        seed=ways[0].seed,
        facts=facts_of(levels.scenario),
        counts=counts if session.is_live else None,
        clipped_values=counts.clipped_values,
        reverse=passages[1] if len(passages) > 1 else None,
        warnings=warnings,
    )


def _add_side_files(ways: list[Direction], drive: DriveOptions | None, taps: Taps | None) -> None:
    files = [drive.log] if drive and drive.log else []
    if taps:
        for way, lead in zip(ways, ("", "reverse-"), strict=False):
            carrier_hz = way.levels.scenario.carrier_hz
            way.source = taps.on(way.source, f"{lead}input", carrier_hz)
            way.sink = taps.on(way.sink, f"{lead}output", carrier_hz)
        taps.refuse_if_unused()
        files += taps.files
    source, output = ways[0].source, ways[0].sink.address
    inputs = source.recording.files if source.recording else [source.address, "/dev/stdin"]
    played = files_played(ways[0].levels.scenario)
    check_side_files(files, files_written(output), [*inputs, *played])


def emulate(
    forward: DirectionOptions,
    sample_rate_hz: float,
    seed: int | None,
    options: LiveOptions,
    *,
    reverse: DirectionOptions | None,
    listener: Listener,
    threads: int | None,
    drive: DriveOptions | None = None,
    taps: Taps | None = None,
) -> EmulationResult:
    """Runs a channel, and with `reverse` a second one that fades independently.

    It raises BrokenPipeError if the reader of a pipe has gone.
    """
    seed, ends = choose_seed(seed), forward.ends
    policy = replace(options.policy, is_duplex=reverse is not None)
    if reverse:
        check_fits([reckon(forward.scenario, sample_rate_hz, seed)], channels=2)
    is_driven = bool(policy.control or (drive and drive.open_panel))
    levels = _levels_of(forward, sample_rate_hz, seed, is_driven)
    ways = [ends.direction(levels, seed, options)]
    if reverse:
        back = _levels_of(reverse, sample_rate_hz, seed, is_driven)
        ways.append(reverse.ends.direction(back, (seed + 1) % 2**64, options))
    if isinstance(ends.source, Recording) and not is_live(ends.output):
        threads = threads or _default_threads(levels.spec(seed))
        # Reading and writing take as long as most channels do.
        policy = replace(policy, overlaps_files=threads > 1)
    _add_side_files(ways, drive, taps)
    emulation = Emulation(ways, threads or 1, drive)
    sources, sinks = {way.name: way.source for way in ways}, {way.name: way.sink for way in ways}
    session = Session(sources, emulation, sinks, policy, listener)
    session.run()
    emulation.tell_news(session)
    if session.reader_left:
        raise BrokenPipeError
    if is_standard(ends.source) and session.has_finished and not ways[0].samples():
        raise refusal("empty_standard_input")
    result = _result(session, emulation, ways)
    session.raise_failure(result)
    return result
