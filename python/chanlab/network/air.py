"""A network on the engine: its samples, its changes while running, and its levels."""

from __future__ import annotations  # so that help() shows the types by their short names

import dataclasses
import itertools
import threading
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from ..base.arrays import Array, from_db, to_db
from ..base.errors import refusal, unknown, warn_of
from ..base.notices import Notice
from ..base.quantities import read_threads
from ..base.records import known_keys
from ..emulator.compile import limits
from ..emulator.compile.channel import choose_seed, fade_samples, ray_count
from ..emulator.compile.level import meter_spec
from ..emulator.live_control import changed
from ..scenario.schema import KEYED, Scenario
from ..scenario.settings import is_frozen
from .description import FROZEN, Description
from .levels import Levels
from .link import Link, seed_of
from .link_entries import NODE_KEYS, pairs_of
from .place import NETWORK_FILE

CONTROLS = ("gain_db", "max_doppler_hz", "speed_m_s", "profile", "cross_coupling_db")
_MEASUREMENT_SPACING_S = 1e-3
_CHANGED_DB = 1.0
_MOST_AT_ONCE = 1 << 30

Pair = tuple[str, str]


class Air:
    """What `Network` does without files, sockets or radios."""

    def __init__(self, description: Description, seed: int | None, threads: int) -> None:
        self._description, self._threads = description, read_threads(threads, "threads")
        self.seed = choose_seed(description.common.seed if seed is None else seed)
        self.sample_rate_hz = description.common.sample_rate_hz
        self.latency_samples = _native.LATENCY_SAMPLES
        self.senders, self.receivers = dict(description.senders), dict(description.receivers)
        self._powers: dict[str, float | str | None] = {}
        self._links = dict(description.links)
        self._link_specs, self._rays = dict[Pair, _native.LinkSpec](), dict[Pair, int]()
        for pair, link in self._links.items():
            with link.place.blamed():
                self._link_specs[pair], self._rays[pair] = self._compiled(link)
                limits.check_size(sum(self._rays.values()))
        self._lock, self._user = threading.RLock(), ""
        self._has_warned_of_level = self._has_warned_of_end = False
        self._presence: dict[str, str] = {}  # of the nodes that come and go
        self._start_engine()

    def _compiled(self, link: Link) -> tuple[_native.LinkSpec, int]:
        """And its number of rays."""
        spec = link.spec(self.sample_rate_hz, self.seed)
        ends = list(self.senders).index(link.sender), list(self.receivers).index(link.receiver)
        return _native.LinkSpec(*ends, spec), ray_count(spec)

    def _sender_spec(self, name: str) -> _native.SenderSpec:
        power = 0.0 if self._powers[name] == KEYED else float(self._powers[name] or 1)
        return _native.SenderSpec(self.senders[name], power, meter_spec(self.sample_rate_hz))

    def _receiver_spec(self, name: str) -> _native.ReceiverSpec:
        noise_db = self._description.nodes[name].noise_db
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

    def _start_engine(self, measured_powers: Mapping[str, float] | None = None) -> None:
        """From time 0, with the links as they are now."""
        with self._lock:
            nodes = self._description.nodes
            self._powers = {name: nodes[name].signal_power for name in self.senders}
            self._powers |= measured_powers or {}
            self._engine = _native.Network(self._spec(self._link_specs), self._threads)
            self._first_reading = self._last_reading = self._engine.read()

    def _claim(self, user: str) -> None:
        """The engine has one time, so only one stream may drive it."""
        with self._lock:
            if self._user:
                raise refusal("network_in_use", user=self._user)
            self._user = user

    def _link(self, sender: str, receiver: str) -> Link:
        for name in (sender, receiver):
            if not isinstance(name, str) or name not in self._description.nodes:
                raise unknown("node", name, self._description.nodes)
        if (sender, receiver) not in self._links:
            heard = [first for first, second in self._links if second == receiver]
            raise refusal(
                "no_such_link", sender=sender, receiver=receiver, heard=", ".join(heard) or "nobody"
            )
        return self._links[sender, receiver]

    def link_seed(self, sender: str, receiver: str) -> int:
        """The seed of a link, as an Emulator takes it.

        It follows from the network's seed and the two names. Both ways of a reciprocal link have
        the same one.

        Args:
            sender: The name of the node that sends.
            receiver: The name of the node that hears it.

        Example:
            >>> network.link_seed("station", "phone") == network.link_seed("phone", "station")
            True
        """
        return self._link(sender, receiver).seed(self.seed)

    def link_scenario(self, sender: str, receiver: str) -> Scenario:
        """The scenario of a link, with its nodes' antennas and the changes made so far.

        Both ways of a reciprocal link give that from the first node of `between` to the second.
        Where nodes have positions it holds the loss at the start, but not the delay or the motion.

        Args:
            sender: The name of the node that sends.
            receiver: The name of the node that hears it.

        Example:
            >>> network.link_scenario("station", "phone").gain_db
            -20.0
        """
        return self._link(sender, receiver).scenario

    def _change(self, pairs: Iterable[Pair], keys: Mapping[str, Any]) -> list[Notice]:
        """Applies all of it, or nothing. It returns warnings."""
        keys = known_keys(keys, CONTROLS)
        with self._lock:
            chosen = {pair: self._link(*pair) for pair in pairs}
            for pair, link in list(chosen.items()):
                if link.is_reciprocal and pair[::-1] in self._links:
                    chosen[pair[::-1]] = self._links[pair[::-1]]
            links, specs, rays = dict(self._links), dict(self._link_specs), dict(self._rays)
            for pair, link in chosen.items():
                links[pair] = dataclasses.replace(link, scenario=changed(link.scenario, keys))
                specs[pair], rays[pair] = self._compiled(links[pair])
            limits.check_size(sum(rays.values()))
            if any(links[pair].scenario != link.scenario for pair, link in chosen.items()):
                self._engine.update(self._spec(specs))
            self._links, self._link_specs, self._rays = links, specs, rays
        return [
            FROZEN.about(f"the link from {first} to {second}")
            for (first, second), link in chosen.items()
            if is_frozen(links[first, second].scenario) and not is_frozen(link.scenario)
        ]

    def _take_message(self, message: Any) -> list[Notice]:
        keys = known_keys(message, (*NODE_KEYS, *CONTROLS))
        pairs = pairs_of(keys, self._description.nodes)
        if "between" in keys:
            both = [way for pair in pairs for way in (pair, pair[::-1])]
            pairs = [way for way in both if way in self._links] or pairs
        controls = {name: value for name, value in keys.items() if name in CONTROLS}
        if not controls:
            raise refusal("empty_change", controls=CONTROLS)
        return self._change(pairs, controls)

    def set_link(self, sender: str, receiver: str, **keys: Any) -> None:
        """Changes a link, also from another thread while the network runs.

        The change fades in over 5 ms, and the fading goes on from where it is. Both ways of a
        reciprocal link change together. A bad value raises InputError and changes nothing.

        Args:
            sender: The name of the node that sends.
            receiver: The name of the node that hears it.
            keys: Any of gain_db, max_doppler_hz, speed_m_s, profile and cross_coupling_db. Each
                replaces the link's own.

        Example:
            >>> network.set_link("station", "phone", profile="ETU", max_doppler_hz=70)
        """
        warn_of(self._change([(sender, receiver)], keys))

    def _streams(self, samples: Any) -> dict[str, Array]:
        if not isinstance(samples, Mapping) or not samples:
            raise refusal("senders_not_a_dictionary", samples=samples)
        streams = {}
        for name, values in samples.items():
            if name not in self.senders:
                raise unknown("sender", name, self.senders)
            streams[name] = np.atleast_2d(np.asarray(values, np.complex64))
            ports = self.senders[name]
            if streams[name].shape[:-1] != (ports,):
                wanted = "(n,)" if ports == 1 else f"({ports}, n)"
                raise refusal("bad_sender_shape", name=name, shape=np.shape(values), wanted=wanted)
        lengths = {name: each.shape[1] for name, each in streams.items()}
        if len(set(lengths.values())) > 1:
            raise refusal("senders_differ_in_length", lengths=lengths)
        return streams

    def _pass(self, streams: Mapping[str, Array], count: int) -> dict[str, Array]:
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
            self._engine.process(inputs, list(rows[:, part]), part.stop - first)
        return heard

    def process(self, samples: Mapping[str, ArrayLike]) -> dict[str, Array]:
        """Passes the next stretch of what the nodes send. It opens none of their ends.

        Args:
            samples: By node name, complex arrays of one length, with shape (n,) for one antenna or
                (antennas, n) for several. A sender that is left out is silent.

        Returns:
            By node name, what each receiver hears, as complex64 and in the same shapes. It is
            `latency_samples` late, as an Emulator's output is.

        Example:
            >>> heard = network.process({"station": np.ones(1000)})
            >>> heard["phone"].shape
            (1000,)
        """
        streams = self._streams(samples)
        self._claim("another call of process")
        try:
            heard = self._pass(streams, next(iter(streams.values())).shape[1])
        finally:
            self._user = ""
        if KEYED in self._powers.values() and not self._has_warned_of_level:
            warn_of(found := self._level_warnings())
            self._has_warned_of_level = bool(found)
        if self._engine.run_out_count and not self._has_warned_of_end:
            self._has_warned_of_end = True
            warn_of([Notice.in_words("run_out", _native.RUN_OUT_WARNING)])
        return {name: rows[0] if len(rows) == 1 else rows for name, rows in heard.items()}

    def _level_warnings(self) -> list[Notice]:
        """Of keyed senders whose scale is not to be trusted."""
        found = []
        for name, level in zip(self.senders, self._engine.read().levels, strict=True):
            if level.is_rough:
                found.append(Notice("rough_power").about(name, NETWORK_FILE))
            if not (level.is_held and level.overall_power):
                continue
            if abs(change_db := to_db(level.overall_power / level.power)) > _CHANGED_DB:
                found.append(
                    Notice(
                        "sender_power_changed",
                        name=name,
                        change_db=abs(change_db),
                        direction="over" if change_db > 0 else "under",
                    )
                )
        return found

    def _figures_since(
        self, before: _native.NetworkReading
    ) -> tuple[dict[str, Any], _native.NetworkReading]:
        """And the reading at which they end."""
        now = self._engine.read()
        levels = Levels(self._description, before, now)
        nodes = {
            name: {"presence": self._presence.get(name, "present"), **levels.of_node(name)}
            for name in self._description.nodes
        }
        links = [{"from": a, "to": b, **levels.of_link(a, b)} for a, b in self._links]
        span = {"time_s": now.samples / self.sample_rate_hz, "samples": levels.samples}
        return {**span, "nodes": nodes, "links": links}, now

    def status(self) -> dict[str, Any]:
        """Each node's presence, levels and SINR, as means since the last call of this method.

        The keys are those of `chanlab network --json`, which docs/networks.md lists.

        Example:
            >>> heard = network.process({"station": np.ones(100_000)})
            >>> phone = network.status()["nodes"]["phone"]
            >>> phone["sinr_from"], round(phone["sinr_db"])
            ('station', 40)
        """
        with self._lock:
            figures, self._last_reading = self._figures_since(self._last_reading)
        return figures
