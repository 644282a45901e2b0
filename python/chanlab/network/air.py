"""A network on the engine: its samples, its changes while running, and its levels."""

import contextlib
import dataclasses
import itertools
import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .. import _native
from ..base.arrays import Array, from_db
from ..base.errors import errors_about, refusal, unknown
from ..base.notices import Notice
from ..base.quantities import read_threads
from ..base.records import known_keys
from ..emulator import keyed_power
from ..emulator.compile import limits
from ..emulator.compile.channel import choose_seed, fade_samples, ray_count
from ..emulator.compile.level import meter_spec
from ..emulator.compile.reckoning import Cost, check_fits
from ..emulator.live_control import changed
from ..scenario.idle_keys import idle_key_warnings
from ..scenario.schema import KEYED
from ..scenario.settings import is_frozen
from .description import FROZEN, Description
from .levels import Levels
from .link import Link, seed_of
from .link_entries import NODE_KEYS, pairs_of
from .place import NETWORK_FILE
from .status import NetworkStatus

CONTROLS = ("gain_db", "max_doppler_hz", "speed_m_s", "profile", "cross_coupling_db")
_MEASUREMENT_SPACING_S = 1e-3
_MOST_AT_ONCE = 1 << 30

Pair = tuple[str, str]


def _remarks(link: Link) -> list[Notice]:
    frozen = [FROZEN] if is_frozen(link.scenario) else []
    return frozen + idle_key_warnings(link.scenario, link.course is None)


class Air:
    """The state behind a `Network`, which its block and its runs share."""

    def __init__(self, description: Description, seed: int | None, threads: int) -> None:
        self.description, self.threads = description, read_threads(threads, "threads")
        self.seed = choose_seed(description.common.seed if seed is None else seed)
        self.sample_rate_hz = description.common.sample_rate_hz
        self.senders, self.receivers = dict(description.senders), dict(description.receivers)
        self.powers: dict[str, float | str | None] = {}
        self.links = dict(description.links)
        self._costs = self._reckoned()
        with errors_about(description.file_name):
            check_fits(self._costs.values())
        self._link_specs: dict[Pair, _native.LinkSpec] = {}
        for pair, link in self.links.items():
            with link.place.blamed():
                self._link_specs[pair] = self._compiled(link, self._costs)
        self._lock, self._user = threading.RLock(), ""
        self.presence: dict[str, str] = {}  # of the nodes that come and go
        self.start_engine()

    def _reckoned(self) -> dict[Pair, Cost]:
        costs = {}
        kinds: dict[object, Cost] = {}  # The links of one entry differ only in antennas and range.
        for pair, link in self.links.items():
            kind = link.place.label, self.senders[link.sender], self.receivers[link.receiver]
            with link.place.blamed():
                kinds[kind] = kinds.get(kind) or link.reckon(self.sample_rate_hz, self.seed)
                costs[pair] = link.with_flight(kinds[kind], self.sample_rate_hz)
        return costs

    def _compiled(self, link: Link, costs: dict[Pair, Cost]) -> _native.LinkSpec:
        """Drawn or played paths are counted only now, so it corrects the link's rays in `costs`."""
        spec, pair = link.spec(self.sample_rate_hz, self.seed), (link.sender, link.receiver)
        if (rays := ray_count(spec)) != costs[pair].rays:
            costs[pair] = costs[pair]._replace(rays=rays)
            limits.check_size(sum(cost.rays for cost in costs.values()))
        ends = list(self.senders).index(link.sender), list(self.receivers).index(link.receiver)
        return _native.LinkSpec(*ends, spec)

    def _sender_spec(self, name: str) -> _native.SenderSpec:
        power = 0.0 if self.powers[name] == KEYED else float(self.powers[name] or 1)
        return _native.SenderSpec(self.senders[name], power, meter_spec(self.sample_rate_hz))

    def _receiver_spec(self, name: str) -> _native.ReceiverSpec:
        noise_db = self.description.nodes[name].noise_db
        amplitude = 0.0 if noise_db is None else from_db(noise_db) ** 0.5
        seed = seed_of(self.seed, "noise", name)
        return _native.ReceiverSpec(self.receivers[name], amplitude, seed)

    def _spec(self, links: Mapping[Pair, _native.LinkSpec]) -> _native.NetworkSpec:
        return _native.NetworkSpec(
            [self._sender_spec(name) for name in self.senders],
            [self._receiver_spec(name) for name in self.receivers],
            list(links.values()),
            fade_samples(self.sample_rate_hz),
            round(_MEASUREMENT_SPACING_S * self.sample_rate_hz),
        )

    def delay_links(self, samples: Mapping[Pair, int]) -> None:
        """Sets the delays that are added to the links, from the next start of the engine on."""
        for pair, link in self.links.items():
            if link.added_delay_samples != samples[pair]:
                self.links[pair] = dataclasses.replace(link, added_delay_samples=samples[pair])
                self._link_specs[pair] = self._compiled(self.links[pair], self._costs)

    def start_engine(self, measured_powers: Mapping[str, float] | None = None) -> None:
        """Starts from time 0, with the links as they are now."""
        with self._lock:
            nodes = self.description.nodes
            self.powers = {name: nodes[name].signal_power for name in self.senders}
            self.powers |= measured_powers or {}
            # The last engine must not need its memory beside the next.
            self.engine = _native.Network(_native.NetworkSpec([], [], [], 1, 1), 1)
            self.engine = _native.Network(self._spec(self._link_specs), self.threads)
            self._level_watches = {
                name: keyed_power.LevelWatch(not ((end := nodes[name].sends) and end.sockets))
                for name in self.senders
            }
            self.first_reading = self._last_reading = self.engine.read()

    def claim(self, user: str) -> None:
        """The engine has one time, so only one stream may drive it."""
        with self._lock:
            if self._user:
                raise refusal("network_in_use", user=self._user)
            self._user = user

    def link(self, sender: str, receiver: str) -> Link:
        for name in (sender, receiver):
            if not isinstance(name, str) or name not in self.description.nodes:
                raise unknown("node", name, self.description.nodes)
        if (sender, receiver) not in self.links:
            heard = [first for first, second in self.links if second == receiver]
            raise refusal(
                "no_such_link", sender=sender, receiver=receiver, heard=", ".join(heard) or "nobody"
            )
        return self.links[sender, receiver]

    def change(
        self, pairs: Iterable[Pair], keys: Mapping[str, Any], is_strict: bool = False
    ) -> list[Notice]:
        """Applies all of it, or nothing. It returns warnings."""
        keys = known_keys(keys, CONTROLS)
        with self._lock:
            chosen = {pair: self.link(*pair) for pair in pairs}
            for pair, link in list(chosen.items()):
                if link.is_reciprocal and pair[::-1] in self.links:
                    chosen[pair[::-1]] = self.links[pair[::-1]]
            links, specs, costs = dict(self.links), dict(self._link_specs), dict(self._costs)
            found: dict[Pair, tuple[Notice, ...]] = {}
            for pair, link in chosen.items():
                scenario, of_change = changed(link.scenario, keys, is_strict)
                links[pair], found[pair] = dataclasses.replace(link, scenario=scenario), of_change
                own = links[pair].reckon(self.sample_rate_hz, self.seed)
                costs[pair] = link.with_flight(own, self.sample_rate_hz)
            check_fits(costs.values())  # A change builds the whole network anew.
            for pair in chosen:
                specs[pair] = self._compiled(links[pair], costs)
            if any(links[pair].scenario != link.scenario for pair, link in chosen.items()):
                self.engine.update(self._spec(specs))
            self.links, self._link_specs, self._costs = links, specs, costs
        for pair, link in chosen.items():
            if after := _remarks(links[pair]):
                before = _remarks(link)
                found[pair] += tuple(each for each in after if each not in before)
        return [
            warning.about(f"the link from {first} to {second}", NETWORK_FILE)
            for (first, second), warnings in found.items()
            for warning in warnings
        ]

    def take_message(self, message: Any, is_strict: bool = False) -> list[Notice]:
        keys = known_keys(message, (*NODE_KEYS, *CONTROLS))
        pairs = pairs_of(keys, self.description.nodes)
        if "between" in keys:
            both = [way for pair in pairs for way in (pair, pair[::-1])]
            pairs = [way for way in both if way in self.links] or pairs
        controls = {name: value for name, value in keys.items() if name in CONTROLS}
        if not controls:
            raise refusal("empty_change", controls=CONTROLS)
        return self.change(pairs, controls, is_strict and "profile" not in controls)

    def process(self, streams: Mapping[str, Array], count: int) -> dict[str, Array]:
        """Takes and gives a row for each port."""
        # The system would take several arrays back after each call, and clear their pages anew.
        rows, heard = np.empty((sum(self.receivers.values()), count), np.complex64), {}
        firsts = itertools.accumulate(self.receivers.values(), initial=0)
        for (name, ports), first in zip(self.receivers.items(), firsts, strict=False):
            heard[name] = rows[first : first + ports]
        for first in range(0, count, _MOST_AT_ONCE):
            part = slice(first, min(count, first + _MOST_AT_ONCE))
            inputs = [
                streams[name][port, part] if name in streams else None
                for name, ports in self.senders.items()
                for port in range(ports)
            ]
            self.engine.process(inputs, list(rows[:, part]), part.stop - first)
        return heard

    def level_warnings(self, is_last: bool = True) -> list[Notice]:
        """Tells of keyed senders whose scale is not to be trusted."""
        levels = zip(self._level_watches.items(), self.engine.read().levels, strict=True)
        return [
            warning.about(name, NETWORK_FILE)
            for (name, watch), level in levels
            for warning in watch.warnings(level, is_last)
        ]

    def status_since(
        self, before: _native.NetworkReading
    ) -> tuple[NetworkStatus, _native.NetworkReading]:
        """Returns the figures since a reading, and the reading at which they end."""
        with self._lock:
            now = self.engine.read()
        levels = Levels(self.description, before, now)
        nodes = {
            name: levels.of_node(name, self.presence.get(name, "present"))
            for name in self.description.nodes
        }
        links = [levels.of_link(*pair) for pair in self.links]
        return NetworkStatus(now.samples / self.sample_rate_hz, levels.samples, nodes, links), now

    def next_status(self) -> NetworkStatus:
        """Returns the figures since the last call."""
        with self._lock:
            status, self._last_reading = self.status_since(self._last_reading)
        return status

    @contextlib.contextmanager
    def claimed(self, user: str) -> Iterator[None]:
        self.claim(user)
        try:
            yield
        finally:
            self._user = ""
