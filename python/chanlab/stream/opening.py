"""Checks and opens the files, pipes, sockets and radios that a network's nodes name."""

import contextlib
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

import numpy as np

from .. import _native
from ..base.errors import InputError, refusal
from ..base.notices import Notice
from ..emulator.compile.level import window_samples
from ..emulator.run.processor import RADIO_HEADROOM_DB
from ..network.air import Air
from ..network.node import End
from ..network.place import NETWORK_FILE
from ..network.run.feeds import Feed, SocketFeed
from ..network.run.file_checks import is_file, refuse_clashes
from ..network.run.outlets import Outlet, SocketOutlet
from ..recordings.iq_input import open_recording
from ..recordings.iq_output import SampleWriter, create_recording
from ..recordings.recording import CHUNK_SAMPLES, Chunk, Recording
from ..recordings.sample_types import SampleType
from ..recordings.standard_streams import is_standard
from ..scenario.schema import KEYED
from .ends import end as ends
from .ends.file import FileSink, FileSource
from .ends.pipe import PipeSource
from .ends.pipe_sink import PipeSink
from .radios import Radios
from .session import queue_samples

E = TypeVar("E", bound=ends.End)


def _check_one_antenna(ports: int) -> None:
    if ports > 1:
        raise refusal("pipe_has_one_antenna", ports=ports)


def _looped(recording: Recording) -> Iterator[Chunk]:
    if len(recording) >= CHUNK_SAMPLES:
        return (chunk for _ in itertools.count() for chunk in recording.chunks())
    # The broker steps no further than a sender's piece, so a short one would slow everyone.
    return itertools.repeat(Chunk(np.tile(recording.read(), CHUNK_SAMPLES // len(recording)), 0))


class OpenEnds:
    """`stack` closes them. A file appears only if it closes without an error."""

    def __init__(self, air: Air, stack: contextlib.ExitStack) -> None:
        self.feeds: dict[str, Feed] = {}
        self.outlets: dict[str, Outlet] = {}
        self.radios = Radios(air.sample_rate_hz)
        self.keyed_powers: dict[str, float] = {}  # of files, which are measured beforehand
        self.early_warnings: list[Notice] = []
        self._air, self._network, self._stack = air, air._description, stack
        self._recordings: dict[str, Recording] = {}
        self._sent, self._heard = self._network.ends("sends"), self._network.ends("receives")
        self.has_radios = any(end.is_radio for end in (*self._sent.values(), *self._heard.values()))
        self.has_file_outputs = any(map(is_file, self._heard.values()))
        self._check_every_node_has_an_end()
        refuse_clashes(self._network)

    @contextlib.contextmanager
    def _blamed(self, name: str, side: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            message = error.notice.about(side)
            raise self._network.places[name].error(message) from None

    def _check_every_node_has_an_end(self) -> None:
        for name, place in self._network.places.items():
            if name not in self._sent and name not in self._heard:
                raise place.error(Notice("node_without_end"))

    def _kept(self, end: E) -> E:
        self._stack.callback(end.close)
        return end

    def _measure(self, name: str, recording: Recording) -> None:
        meter = _native.PowerMeter(
            recording.channels, window_samples(self._air.sample_rate_hz, False)
        )
        for chunk in recording.chunks():
            meter.add(chunk.samples)
        keyed, is_rough = meter.keyed()
        if power := keyed or meter.mean_power:
            self.keyed_powers[name] = power
        if is_rough:
            self.early_warnings.append(Notice("rough_power").about(name, NETWORK_FILE))

    def _file_feed(self, name: str, end: End, ports: int) -> Feed:
        recording, rate_hz = open_recording(end.address, end.format), self._air.sample_rate_hz
        if recording.channels != ports:
            raise refusal(
                "node_channels_differ",
                address=end.address,
                channels=recording.channels,
                ports=ports,
            )
        if recording.sample_rate_hz and abs(recording.sample_rate_hz / rate_hz - 1) > 1e-9:
            raise refusal(
                "recording_rate_differs",
                address=end.address,
                sample_rate_hz=recording.sample_rate_hz,
                rate_hz=rate_hz,
            )
        self._recordings[name] = recording
        if self._network.nodes[name].signal_power == KEYED:
            self._measure(name, recording)
        chunks = _looped(recording) if end.loop else recording.chunks()
        return Feed(FileSource(chunks), ports, repeats=end.loop)

    def _feed(self, name: str, end: End) -> Feed:
        ports = self._air.senders[name]
        if end.sockets:
            from .ends.zeromq.source import ZeromqSource

            source = ZeromqSource(end.address, ports, queue_samples(self._air.sample_rate_hz))
            return SocketFeed(self._kept(source), ports)
        if is_file(end):
            return self._file_feed(name, end, ports)
        end.refuse(("loop",), "a file")
        _check_one_antenna(ports)
        kind = (
            SampleType.named(end.format)
            if end.format
            else SampleType.of_extension(Path(end.address))
        )
        pipe = PipeSource(kind, None if is_standard(end.address) else end.address)
        return Feed(self._kept(pipe), ports)

    def _outlet(self, name: str, end: End) -> Outlet:
        ports, rate_hz = self._air.receivers[name], self._air.sample_rate_hz
        if end.sockets:
            from .ends.zeromq.watched_sink import WatchedSink

            sink = self._kept(WatchedSink(end.address, ports, queue_samples(rate_hz)))
            if sink.is_open_to_others:
                self.early_warnings.append(Notice("open_to_others", address=end.address))
            return SocketOutlet(sink, end.headroom_db or 0, ports)
        named = SampleType.of_extension(Path(end.address))
        if end.format and named and named.name != SampleType.named(end.format).name:
            raise refusal("format_differs_from_name", format=end.format, named=named.short_name)
        output: contextlib.AbstractContextManager[SampleWriter] = create_recording(
            end.address,
            description=f"What {name} heard in an emulated network",
            sample_format=end.format,
            channels=ports,
            sample_rate_hz=rate_hz,
            frequency_hz=self._network.common.carrier_hz,
            own_fields={"seed": self._air.seed},
        )
        if is_file(end):
            return Outlet(FileSink(self._stack.enter_context(output)), end.headroom_db or 0)
        if is_standard(end.address):  # at once, since a run with radios redirects it
            output = contextlib.nullcontext(self._stack.enter_context(output))
        else:
            _check_one_antenna(ports)
        pipe = PipeSink(lambda: output, queue_samples(rate_hz))
        return Outlet(self._kept(pipe), end.headroom_db or 0)

    def open_all_but_radios(self) -> None:
        for name, end in self._sent.items():
            if not end.is_radio:
                with self._blamed(name, "sends"):
                    self.feeds[name] = self._feed(name, end)
        for name, end in self._heard.items():
            if not end.is_radio:
                with self._blamed(name, "receives"):
                    self.outlets[name] = self._outlet(name, end)

    def open_radios(self) -> None:
        self._stack.callback(self.radios.close)
        for name, end in self._sent.items():
            if end.is_radio:
                with self._blamed(name, "sends"):
                    ports = self._air.senders[name]
                    self.feeds[name] = Feed(self.radios.listen(name, end, ports), ports)
        for name, end in self._heard.items():
            if end.is_radio:
                with self._blamed(name, "receives"):
                    sink = self.radios.transmit(name, end, self._air.receivers[name])
                headroom_db = RADIO_HEADROOM_DB if end.headroom_db is None else end.headroom_db
                self.outlets[name] = Outlet(sink, headroom_db)

    def warnings(self) -> list[Notice]:
        """What the run has shown to be wrong with them."""
        found = [(name, each.warnings()) for name, each in self._recordings.items()]
        found += [(name, feed.source.warnings()) for name, feed in self.feeds.items()]
        found += [(name, outlet.sink.warnings()) for name, outlet in self.outlets.items()]
        told = [each.about(name, NETWORK_FILE) for name, warnings in found for each in warnings]
        return told + self.radios.warnings
