"""Opens the files, pipes, sockets and radios of a session."""

import contextlib
import itertools
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import Any, TypeVar

import numpy as np

from ..base.errors import InputError, refusal
from ..base.notices import Notice
from ..radios.addresses import is_radio
from ..radios.native_output import NativeOutput
from ..recordings.iq_output import SampleWriter
from ..recordings.recording import CHUNK_SAMPLES, Chunk, Recording
from ..recordings.standard_streams import is_standard
from ..runtime.progress import chunks_with_progress
from .ends.audio import AudioSource
from .ends.end import End, Sink, Source
from .ends.file import FileSink, FileSource, ReadAhead, WriteBehind
from .ends.pipe import PipeSource
from .ends.pipe_sink import PipeSink
from .ends.zeromq.addresses import is_address
from .lag import LOCK_STEP_LAG
from .options import EndSpec, Policy, SinkSpec, SourceSpec, is_pipe
from .processor import Processor
from .radios import Radios
from .tap import Tap
from .watchdog import Counter

E = TypeVar("E", bound=End)


class _NothingWritten(Exception):
    """Leaves an output by way of an error, so that an older file of its name is kept."""


@contextlib.contextmanager
def _kept_unless_empty(
    output: AbstractContextManager[SampleWriter], is_live: bool
) -> Iterator[FileSink]:
    """What came live cannot be had again, so it is kept whatever goes wrong."""
    with contextlib.suppress(_NothingWritten), contextlib.ExitStack() as stack:
        sink = FileSink(stack.enter_context(output))
        try:
            yield sink
        finally:
            if is_live and sink.samples:
                stack.close()
        if not sink.samples:
            raise _NothingWritten


@contextlib.contextmanager
def _blamed(spec: EndSpec) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(spec.place_error(error.notice)) from None


def _repeated(recording: Recording) -> Iterator[Chunk]:
    if len(recording) >= CHUNK_SAMPLES:
        return (chunk for _ in itertools.count() for chunk in recording.chunks())
    # The pump steps no further than a source's piece, so a short one would slow all the others.
    return itertools.repeat(Chunk(np.tile(recording.read(), CHUNK_SAMPLES // len(recording)), 0))


def _check_one_channel(spec: EndSpec) -> None:
    if spec.channels > 1:
        raise refusal("pipe_has_one_antenna", ports=spec.channels)


def recording_source(recording: Recording, rate_hz: float, label: str | None) -> Source:
    """Reads a recording once, with a progress bar if there is a label for one."""
    source = FileSource(chunks_with_progress(recording, label) if label else recording.chunks())
    return AudioSource(source, rate_hz, recording.channels) if recording.is_audio else source


class OpenEnds:
    """`stack` closes them. Unless the run `is_live`, a file appears only if all went well."""

    def __init__(
        self,
        processor: Processor,
        policy: Policy,
        radios: Radios,
        stack: contextlib.ExitStack,
        captured: NativeOutput | None,
        is_live: bool,
    ) -> None:
        self.sources: dict[str, Source] = {}
        self.sinks: dict[str, Sink] = {}
        self.source_taps: dict[str, Tap] = {}
        self.sink_taps: dict[str, Tap] = {}
        self.radios = radios
        self.early_warnings: list[Notice] = []
        self.counters: list[Counter] = []
        self._processor, self._policy = processor, policy
        self._stack, self._captured, self._is_live = stack, captured, is_live
        self._duplex: Any = None
        self._pool = stack.enter_context(ThreadPoolExecutor(2)) if policy.overlaps_files else None

    @property
    def queue_samples(self) -> int:
        return self._policy.queue_samples(self._processor.sample_rate_hz)

    def _kept(self, end: E) -> E:
        self._stack.callback(end.close)
        return end

    def _watched(self, address: str, socket: E) -> E:
        """A pipe is not watched, since one write to a slow reader may outlast any timeout."""
        self.counters.append(Counter(address, lambda: socket.samples))
        return self._kept(socket)

    def _source(self, spec: SourceSpec) -> Source:
        rate_hz = self._processor.sample_rate_hz
        if spec.recording and spec.repeats:
            return FileSource(_repeated(spec.recording))
        if spec.recording:
            source = recording_source(spec.recording, rate_hz, spec.progress_label)
            return ReadAhead(source, self._pool) if self._pool else source
        if is_address(spec.address):
            from .ends.zeromq.source import ZeromqSource

            source = ZeromqSource(spec.address, spec.channels, self.queue_samples)
            return self._watched(spec.address, source)
        _check_one_channel(spec)
        path = None if is_standard(spec.address) else spec.address
        pipe = self._kept(PipeSource(spec.pipe_type, rate_hz, path))
        return AudioSource(pipe, rate_hz, 1) if spec.is_audio else pipe

    def _socket_sink(self, spec: SinkSpec) -> Sink:
        from .ends.zeromq.duplex import Duplex
        from .ends.zeromq.sink import ZeromqSink
        from .ends.zeromq.watched_sink import WatchedSink

        place = spec.address, spec.channels, self.queue_samples
        if self._policy.absent_peer_is_silence:
            sink: ZeromqSink = WatchedSink(*place, advance=spec.advance_samples)
        else:
            self._duplex = self._duplex or (Duplex() if self._policy.is_duplex else None)
            alignment = LOCK_STEP_LAG if self._processor.relays else 1
            sink = ZeromqSink(*place, alignment, spec.advance_samples, self._duplex)
        if sink.is_open_to_others:
            self.early_warnings.append(Notice("open_to_others", address=spec.address))
        return self._watched(spec.address, sink)

    def _sink(self, spec: SinkSpec) -> Sink:
        if is_address(spec.address):
            return self._socket_sink(spec)
        assert spec.create is not None
        output = spec.create(self._processor.sample_rate_hz)
        if not is_pipe(spec.address):
            sink = self._stack.enter_context(_kept_unless_empty(output, self._is_live))
            return self._kept(WriteBehind(sink, self._pool)) if self._pool else sink
        if is_standard(spec.address):  # It is opened at once, while it is not captured.
            captured = self._captured
            with captured.real_standard_output() if captured else contextlib.nullcontext():
                output = contextlib.nullcontext(self._stack.enter_context(output))
        else:
            _check_one_channel(spec)
        return self._kept(PipeSink(lambda: output, self.queue_samples))

    @property
    def taps(self) -> list[Tap]:
        return [*self.source_taps.values(), *self.sink_taps.values()]

    def _taps(self, specs: Mapping[str, EndSpec]) -> dict[str, Tap]:
        taps = {}
        for name, spec in specs.items():
            if spec.tap:
                output = _kept_unless_empty(spec.tap(self._processor.sample_rate_hz), True)
                with _blamed(spec):
                    taps[name] = Tap(self._stack.enter_context(output), spec.address)
        return taps

    def open(self, sources: Mapping[str, SourceSpec], sinks: Mapping[str, SinkSpec]) -> None:
        """Opens receivers before outputs, which state their rate, and transmitters last of all."""
        for name, source in sorted(sources.items(), key=lambda each: is_radio(each[1].address)):
            with _blamed(source):
                if is_radio(source.address):
                    self.radios.open_receiver(name, source)
                else:
                    self.sources[name] = self._source(source)
        for name, sink in sorted(sinks.items(), key=lambda each: is_radio(each[1].address)):
            with _blamed(sink):
                if is_radio(sink.address):
                    self.radios.open_transmitter(name, sink)
                else:
                    self.sinks[name] = self._sink(sink)
        self.source_taps, self.sink_taps = self._taps(sources), self._taps(sinks)
