"""A node of a network, and the ends through which it sends and receives."""

import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base.errors import refusal
from ..base.forms import Either, Keys, ListOf, Text, form_of, takes
from ..base.quantities import read_advance, read_bandwidth, read_carrier, read_relay_buffer
from ..base.records import (
    Record,
    decibels,
    flag,
    integer,
    key,
    list_of,
    number,
    record,
    required,
    text,
)
from ..radios.addresses import is_radio
from ..recordings.sample_types import SampleType
from ..recordings.standard_streams import is_standard
from ..scenario.antennas import MOST_PORTS
from ..scenario.motion import seconds
from ..scenario.schema import read_signal_power
from ..stream.ends.zeromq.addresses import endpoints, is_address

_RADIO_KEYS = (
    *("frequency_hz", "gain_db", "antenna", "bandwidth_hz", "clock_source", "relay_buffer_s"),
)


@dataclass(frozen=True, kw_only=True)
class End(Record):
    """Where a node's samples come from, or where they go.

    Text alone stands for the address. A radio under `sends` listens to the node's own transmitter,
    and one under `receives` transmits to the node's receiver.

    Args:
        address: A file, a named pipe, `"-"` for standard input or output, `"zmq:PORT"` with a port
            for each antenna, `"soapy:driver=NAME"` or `"uhd:ARGUMENTS"`. A file's name counts from
            the network file's folder.
        format: The sample type of a raw file or a pipe, such as `ci16`, if its name does not tell.
        loop: Whether a file that is sent starts again at its end. Otherwise silence follows it.
        headroom_db: Lowers what the node receives by so much, signal and noise alike. A negative
            value raises it. It is 12 for a radio, and otherwise 0.
        frequency_hz: A radio's carrier frequency. Every radio needs it.
        gain_db: A radio's gain. Nothing is transmitted without one.
        antenna: A radio's antenna port.
        bandwidth_hz: The bandwidth of a radio's analogue filter.
        clock_source: A radio's frequency reference, such as `external`.
        relay_buffer_s: The reserve in front of a radio that transmits, in a network where another
            radio listens. Without it, that is the longest transfer of those that listen, and 50 ms.
    """

    address: str = required(text)
    format: str | None = key(text)
    loop: bool = key(flag, False)
    headroom_db: float | None = key(decibels)
    frequency_hz: float | None = key(read_carrier)
    gain_db: float | None = key(decibels)
    antenna: str | None = key(text)
    bandwidth_hz: float | None = key(read_bandwidth)
    clock_source: str | None = key(text)
    relay_buffer_s: float | None = key(read_relay_buffer)

    def _check(self) -> None:
        if not self.address.strip() or "\0" in self.address:
            raise refusal("bad_address", address=self.address)
        if not self.is_radio:
            self.refuse(_RADIO_KEYS, "a radio")
        elif self.frequency_hz is None:
            raise refusal("radio_needs_frequency")
        if self.is_radio or self.sockets or is_standard(self.address):
            self.refuse(("loop",), "a file")
        if self.is_radio or self.sockets:
            self.refuse(("format",), "a file or a pipe")
        if self.format and not SampleType.named(self.format).is_complex:
            raise refusal("real_format", format=self.format)

    def refuse(self, names: tuple[str, ...], what: str) -> None:
        for name in names:
            if (value := getattr(self, name)) is not None and value is not False:
                raise refusal("key_unused", name=name, what=what)

    @property
    def is_radio(self) -> bool:
        return is_radio(self.address)

    @property
    def sockets(self) -> list[str]:
        return endpoints(self.address) if is_address(self.address) else []

    @property
    def is_path(self) -> bool:
        return not (self.is_radio or self.sockets or is_standard(self.address))

    def found_from(self, folder: Path) -> "End":
        return self.replace(address=folder / self.address) if self.is_path else self


@takes(Either(Text(), Keys(End)))
def _end(value: Any, name: str) -> Any:
    return record(End)({"address": value} if isinstance(value, str | Path) else value, name)


_FASTEST_M_S = 5e4  # two such nodes reach a scenario's highest speed
_metres = number(-1e10, 1e10)
_waypoints = list_of(list_of(number(), 3, 4), 1, 10_000)


@takes(ListOf(ListOf(form_of(_metres), 3, 4), 1, 10_000))
def _track(value: Any, name: str) -> tuple[tuple[float, ...], ...]:
    rows = tuple(
        (seconds(row[0], f"a time in {name}"), *(_metres(x, f"a value in {name}") for x in row[1:]))
        for row in _waypoints(value, name)
    )
    for before, after in itertools.pairwise(rows):
        if after[0] <= before[0]:
            raise refusal("times_not_rising", name=name, after=after[0], before=before[0])
        if len(after) != len(before):
            raise refusal("heights_incomplete", name=name)
        if (speed := math.dist(before[1:], after[1:]) / (after[0] - before[0])) > _FASTEST_M_S:
            raise refusal(
                "node_too_fast", name=name, speed=speed, after=after[0], limit=_FASTEST_M_S
            )
    return rows


@dataclass(frozen=True, kw_only=True)
class Node(Record):
    """One radio on the air.

    `chanlab network` needs `sends`, `receives` or both. For arrays and flowgraphs both may be left
    out, and the node then does whatever its links ask.

    Args:
        sends: Where the samples that the node sends come from.
        receives: Where the samples that it hears go.
        noise_db: The power of its receiver's noise at each antenna, against a power of 1 and over
            the whole sample rate. Without it there is no noise.
        signal_power: The mean power at each antenna of what it sends, which is scaled to 1. With
            `keyed` that is measured, leaving out silences. Without it nothing is scaled.
        advance_samples: For a node that sends through ZeroMQ, the others hear it so many samples
            earlier. On a handset, 96 takes out the round trip's lag. It acts when the network is
            run, and not on arrays or in a flowgraph.
        antennas: How many streams it sends and receives, counting each slant of a polarised
            antenna. Without it, the number follows from its ZeroMQ ports or its links, or is 1.
        position_m: Where it stands, as `[x, y]` or `[x, y, height]`.
        track_m: In place of position_m, how it moves, as `[[time_s, x, y], …]` with or without a
            height. It goes straight from each point to the next, and stays at the last.
    """

    sends: End | None = key(_end)
    receives: End | None = key(_end)
    noise_db: float | None = key(decibels)
    signal_power: float | str | None = key(read_signal_power)
    advance_samples: int = key(read_advance, 0)
    antennas: int | None = key(integer(1, MOST_PORTS))
    position_m: tuple[float, ...] | None = key(list_of(_metres, 2, 3))
    track_m: tuple[tuple[float, ...], ...] | None = key(_track)

    def _check(self) -> None:
        self._at_most_one_of("position_m", "track_m")
        if self.sends:
            self.sends.refuse(("headroom_db", "relay_buffer_s"), "what a node receives")
        if self.receives:
            self.receives.refuse(("loop",), "a file that a node sends")
            if self.receives.is_radio and self.receives.gain_db is None:
                raise refusal("radio_needs_gain")
        if self.noise_db is not None and not self.may_receive:
            raise refusal("noise_needs_receiver")
        if self.signal_power is not None and not self.may_send:
            raise refusal("power_needs_sender")
        if self.advance_samples and not (self.sends and self.sends.sockets):
            raise refusal("key_unused", name="advance_samples", what="a node that sends by ZeroMQ")
        for name, end in (("sends", self.sends), ("receives", self.receives)):
            ports = len(end.sockets) if end else 0
            if ports > MOST_PORTS or (ports and self.antennas not in (None, ports)):
                wanted = f"{self.antennas or f'up to {MOST_PORTS}'}"
                raise refusal("node_ports", name=name, ports=ports, wanted=wanted)

    @property
    def may_send(self) -> bool:
        return bool(self.sends or not self.receives)

    @property
    def may_receive(self) -> bool:
        return bool(self.receives or not self.sends)

    @property
    def waypoints(self) -> tuple[tuple[float, ...], ...]:
        """The rows of a time and a place. There are none for a node that has no position."""
        return ((0.0, *self.position_m),) if self.position_m else self.track_m or ()

    def stated_ports(self, sends: bool) -> int | None:
        end = self.sends if sends else self.receives
        return self.antennas or (len(end.sockets) if end else 0) or None
