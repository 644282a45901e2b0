"""A network as a Session's processor, with the ends that its nodes name."""

import dataclasses
import functools
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import errors_about, refusal
from ...base.notices import Notice
from ...emulator import keyed_power
from ...emulator.drive.drive import DriveOptions
from ...recordings.iq_input import open_recording
from ...recordings.iq_output import create_recording
from ...recordings.recording import Recording
from ...recordings.sample_types import SampleType
from ...scenario.schema import KEYED
from ...stream.driven import DrivenProcessor
from ...stream.lag import Aligned, Late
from ...stream.movers import Pumps
from ...stream.options import RADIO_HEADROOM_DB, SinkSpec, SourceSpec, Tuning
from ...stream.processor import Engine
from ...stream.pump import Pump
from ...stream.session import Session
from ..air import Air
from ..node import End
from ..place import NETWORK_FILE
from ..status import Progress
from .advances import links_delays, receivers_advances
from .drive import NetworkDrive
from .file_checks import is_file, refuse_clashes

_STATUS_S = 0.5  # The levels that are shown are means over this time.
_SAME_RATE = 1e-9  # A header may round a rate in its last digit.


def pump_of(session: Session) -> Pump:
    assert isinstance(session.mover, Pumps)
    return session.mover.pumps[0]


def _headroom_db(end: End) -> float:
    if end.headroom_db is not None:
        return end.headroom_db
    return RADIO_HEADROOM_DB if end.is_radio else 0


class NetworkProcessor(DrivenProcessor, Engine):
    keeps_rate = relays = True
    front_end = NETWORK_FILE

    def __init__(
        self, air: Air, show: Callable[[Progress], None], drive: DriveOptions | None
    ) -> None:
        self._drive_options = drive
        self.sample_rate_hz, self._air, self._show = air.sample_rate_hz, air, show
        self._network = network = air.description
        self._sent, heard = network.ends("sends"), network.ends("receives")
        for name, place in network.places.items():
            if name not in self._sent and name not in heard:
                raise place.error(Notice("node_without_end"))
        refuse_clashes(network)
        self._keyed_powers: dict[str, float] = {}  # Those of files are measured beforehand.
        self._warnings = network.warnings()
        self._advances = receivers_advances(network)
        self.source_specs = {name: self._source(name, end) for name, end in self._sent.items()}
        self.sink_specs = {name: self._sink(name, end) for name, end in heard.items()}
        self.sources = list(air.senders)
        self.lags = {
            name: Late(ports)
            if heard[name].sockets
            else Aligned(ports, advance=self._advances[name])
            for name, ports in air.receivers.items()
        }
        self.headrooms_db = {name: _headroom_db(end) for name, end in heard.items()}

    def _common_keys(self, name: str, side: str, end: End) -> dict[str, Any]:
        place = self._network.places[name]
        settings = {each.name: getattr(end, each.name) for each in dataclasses.fields(Tuning)}
        return {
            "address": end.address,
            "channels": (self._air.senders if side == "sends" else self._air.receivers)[name],
            "tuning": Tuning(**settings),
            "place_warning": lambda notice: notice.about(name, NETWORK_FILE),
            "place_error": lambda notice: place.told(notice.about(side)),
        }

    def _recording(self, name: str, end: End) -> Recording:
        recording, rate_hz = open_recording(end.address, end.format), self.sample_rate_hz
        address, channels, own_hz = end.address, recording.channels, recording.sample_rate_hz
        if channels != (ports := self._air.senders[name]):
            raise refusal("node_channels_differ", address=address, channels=channels, ports=ports)
        if own_hz and abs(own_hz / rate_hz - 1) > _SAME_RATE:
            raise refusal(
                "recording_rate_differs", address=address, sample_rate_hz=own_hz, rate_hz=rate_hz
            )
        if self._network.nodes[name].signal_power == KEYED:
            pieces = (chunk.samples for chunk in recording.chunks())
            meter = keyed_power.measured(pieces, channels, rate_hz)
            keyed, is_rough = meter.keyed()
            if power := keyed or meter.mean_power:
                self._keyed_powers[name] = power
            rough = keyed_power.rough_warnings(is_rough)
            self._warnings += [each.about(name, NETWORK_FILE) for each in rough]
        return recording

    def _source(self, name: str, end: End) -> SourceSpec:
        keys = self._common_keys(name, "sends", end)
        with self._network.places[name].blamed(), errors_about("sends"):
            if is_file(end):
                return SourceSpec(**keys, recording=self._recording(name, end), repeats=end.loop)
            end.refuse(("loop",), "a file")
            named = SampleType.of_extension(Path(end.address))
            pipe_type = SampleType.named(end.format) if end.format else named
            return SourceSpec(**keys, pipe_type=pipe_type)

    def _sink(self, name: str, end: End) -> SinkSpec:
        keys = self._common_keys(name, "receives", end)
        named = SampleType.of_extension(Path(end.address))
        with self._network.places[name].blamed(), errors_about("receives"):
            if end.format and named and named.name != SampleType.named(end.format).name:
                raise refusal("format_differs_from_name", format=end.format, named=named.short_name)
            if not any(each.is_radio for each in self._sent.values()):
                end.refuse(("relay_buffer_s",), "a network in which another radio listens")
        create = functools.partial(
            create_recording,
            end.address,
            description=f"What {name} heard in an emulated network",
            sample_format=end.format,
            channels=keys["channels"],
            frequency_hz=self._network.common.carrier_hz,
            own_fields={"seed": self._air.seed},
        )
        return SinkSpec(
            **keys,
            create=lambda rate_hz: create(sample_rate_hz=rate_hz),
            relay_buffer_s=end.relay_buffer_s,
            advance_samples=self._advances[name],
        )

    def uses_flowgraph(self, has_radios: bool) -> bool:
        return False

    def engines(self) -> Sequence[Engine]:
        self._air.start_engine(self._keyed_powers, links_delays(self._network), self.headrooms_db)
        self._reading, self._shown_at = self._air.first_reading, time.monotonic()
        self._progress = Progress.of(self._air.status_since(self._reading)[0], 0.0, [])
        if self._drive_options:
            self.drive = NetworkDrive(self._air, lambda: self._progress, self._drive_options)
        return [self]

    def process(self, inputs: list[Array | None], count: int, held: list[Array]) -> list[Array]:
        sent = zip(self.sources, inputs, strict=True)
        streams = {name: each for name, each in sent if each is not None}
        pieces = self.drive.pieces(self._air.schedule, count) if self.drive else None
        heard = self._air.process(streams, count, pieces)
        return [
            np.concatenate([before, new], axis=1) if before.size else new
            for before, new in zip(held, heard.values(), strict=True)
        ]

    def restart(self, source: str) -> None:
        self._air.engine.forget_level(self.sources.index(source))

    def early_warnings(self) -> list[Notice]:
        return self._warnings

    def alerts(self) -> list[Notice]:
        return super().alerts() + self._air.level_warnings(is_last=False)

    def tick(self, session: Session) -> bool:
        pump = pump_of(session)
        self._air.presence = pump.presence
        if (elapsed_s := time.monotonic() - self._shown_at) >= _STATUS_S:
            status, self._reading = self._air.status_since(self._reading)
            speed = status.samples / self.sample_rate_hz / elapsed_s
            waiting_for = [] if speed else list(dict.fromkeys(pump.waiting_for))
            self._progress = Progress.of(status, speed, waiting_for)
            self._shown_at += elapsed_s
            self._show(self._progress)
        return self.tick_drive()
