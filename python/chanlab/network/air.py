"""A network on the engine: its samples, its changes while running, and its levels."""

import contextlib
import dataclasses
import functools
import itertools
import threading
import weakref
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
from ..emulator.drive.changes import LINK_KEYS, asks_for_reset, changed, new_remarks
from ..emulator.drive.schedule import Schedule, Step
from ..emulator.drive.switches import InputPower
from ..emulator.drive.watch import End, Place, Watch
from ..emulator.link_view import LinkView
from ..scenario.idle_keys import idle_key_warnings
from ..scenario.schema import KEYED
from ..scenario.settings import is_frozen
from .description import FROZEN, Description
from .levels import Levels
from .link import Link, seed_of
from .link_entries import NODE_KEYS
from .place import NETWORK_FILE
from .state import CHANGE_KEYS, Pair, RunningNetwork, name_of, named_pairs
from .status import NetworkStatus

_MEASUREMENT_SPACING_S = 1e-3
_MOST_AT_ONCE = 1 << 30
_MOST_POSTED = 1  # Each is a whole network. A pump posts the next in time, however soon it comes.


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
        self._lock, self._user = threading.RLock(), ""
        self.presence: dict[str, str] = {}  # of the nodes that come and go
        links, costs, specs = dict(description.links), self._reckoned(), {}
        with errors_about(description.file_name):
            check_fits(costs.values())
        for pair, link in links.items():
            with link.place.blamed():
                specs[pair] = self._compiled(link, costs)
        noises_db = {name: node.noise_db for name, node in description.nodes.items()}
        self._start(RunningNetwork(self.seed, links, specs, costs, self._powers({}), noises_db))

    @property
    def links(self) -> dict[Pair, Link]:
        return self.schedule.state.links

    @property
    def powers(self) -> dict[str, float | str | None]:
        return {name: power.given for name, power in self.schedule.state.powers.items()}

    def _powers(self, measured: Mapping[str, float]) -> dict[str, InputPower]:
        nodes = self.description.nodes
        return {
            name: InputPower(measured.get(name, nodes[name].signal_power)) for name in self.senders
        }

    def _reckoned(self) -> dict[Pair, Cost]:
        costs = {}
        kinds: dict[object, Cost] = {}  # The links of one entry differ only in antennas and range.
        for pair, link in self.description.links.items():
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

    def _sender_spec(self, name: str, power: InputPower) -> _native.SenderSpec:
        level = meter_spec(self.sample_rate_hz)
        power.apply_to(level)
        given = 0.0 if power.given == KEYED else float(power.given or 1)
        return _native.SenderSpec(self.senders[name], given, level)

    def _receiver_spec(self, name: str, noise_db: float | None) -> _native.ReceiverSpec:
        amplitude = 0.0 if noise_db is None else from_db(noise_db) ** 0.5
        seed = seed_of(self.seed, "noise", name)
        return _native.ReceiverSpec(self.receivers[name], amplitude, seed)

    def _spec(self, state: RunningNetwork) -> _native.NetworkSpec:
        return _native.NetworkSpec(
            [self._sender_spec(name, state.powers[name]) for name in self.senders],
            [self._receiver_spec(name, state.noises_db[name]) for name in self.receivers],
            list(state.link_specs.values()),
            fade_samples(self.sample_rate_hz),
            round(_MEASUREMENT_SPACING_S * self.sample_rate_hz),
        )

    def _use(
        self, engine: _native.Network, state: RunningNetwork, headrooms_db: Mapping[str, float]
    ) -> None:
        # Held weakly, or else only the garbage collector would free an engine.
        spec_of = functools.partial(Air._spec, weakref.proxy(self))
        self.engine = engine
        self.schedule = Schedule(engine, self.sample_rate_hz, state, spec_of, _MOST_POSTED)
        inputs = [End(ports, 0.0) for ports in self.senders.values()]
        outputs = [
            End(ports, headrooms_db.get(name, 0.0)) for name, ports in self.receivers.items()
        ]
        self._watch = Watch(self.schedule, inputs, outputs)

    def _start(
        self, state: RunningNetwork, headrooms_db: Mapping[str, float] | None = None
    ) -> None:
        # The last engine must not need its memory beside the next.
        self._use(_native.Network(_native.NetworkSpec([], [], [], 1, 1), 1), state, {})
        self._use(_native.Network(self._spec(state), self.threads), state, headrooms_db or {})
        nodes = self.description.nodes
        self._level_watches = {
            name: keyed_power.LevelWatch(not ((end := nodes[name].sends) and end.sockets))
            for name in self.senders
        }
        self.first_reading = self._last_reading = self.engine.read()

    def start_engine(
        self,
        measured_powers: Mapping[str, float] | None = None,
        added_delays: Mapping[Pair, int] | None = None,
        headrooms_db: Mapping[str, float] | None = None,
    ) -> None:
        """Starts from time 0, with the links as they are now. The delays are in samples."""
        with self._lock:
            old = self.schedule.state
            links, specs, costs = dict(old.links), dict(old.link_specs), dict(old.costs)
            for pair, samples in (added_delays or {}).items():
                if links[pair].added_delay_samples != samples:
                    links[pair] = dataclasses.replace(links[pair], added_delay_samples=samples)
                    specs[pair] = self._compiled(links[pair], costs)
            powers = self._powers(measured_powers or {})
            self._start(
                RunningNetwork(self.seed, links, specs, costs, powers, old.noises_db), headrooms_db
            )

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

    def _changed_link(
        self, pair: Pair, link: Link, keys: Mapping[str, Any], is_strict: bool
    ) -> tuple[Link, list[Notice]]:
        base = link
        if asks_for_reset(keys):
            first = self.schedule.first_state.links[pair]
            base = dataclasses.replace(first, switches=link.switches.reset())
        own = {name: value for name, value in keys.items() if name in LINK_KEYS}
        scenario, of_change = changed(base.scenario, own, is_strict)
        new = dataclasses.replace(base, scenario=scenario, switches=base.switches.changed(keys))
        found = list(of_change)
        if after := _remarks(new):
            found += new_remarks(after, _remarks(link), keys, is_strict)
        subject = f"the link from {link.sender} to {link.receiver}"
        return new, [warning.about(subject, NETWORK_FILE) for warning in found]

    def step(
        self, pairs: list[Pair], keys: Mapping[str, Any], is_strict: bool, old: RunningNetwork
    ) -> Step[RunningNetwork]:
        """Returns the network after a change. Both ways of a reciprocal link change together."""
        backs = [pair[::-1] for pair in pairs if old.links[pair].is_reciprocal]
        links, specs, costs = dict(old.links), dict(old.link_specs), dict(old.costs)
        warnings, differing = [], []
        chosen = dict.fromkeys(pairs + [back for back in backs if back in links])
        for pair in chosen:
            before = links[pair]
            link, found = self._changed_link(pair, before, keys, is_strict)
            warnings += found
            if (link.scenario, link.switches) != (before.scenario, before.switches):
                own = link.reckon(self.sample_rate_hz, self.seed)
                links[pair], costs[pair] = link, link.with_flight(own, self.sample_rate_hz)
                differing.append(pair)
        check_fits(costs.values())  # A change builds the whole network anew.
        for pair in differing:
            specs[pair] = self._compiled(links[pair], costs)
        new = dataclasses.replace(old, links=links, link_specs=specs, costs=costs)
        if asks_for_reset(keys):
            new = new.with_nodes_of(self.schedule.first_state, pairs)
        new = new.with_node_keys(pairs, keys)
        is_same = not differing and (new.powers, new.noises_db) == (old.powers, old.noises_db)
        return Step(old if is_same else new, warnings, list(map(name_of, chosen)))

    def change(self, pairs: list[Pair], keys: Mapping[str, Any]) -> list[Notice]:
        """Applies all of it, or nothing. It returns warnings."""
        keys = known_keys(keys, CHANGE_KEYS)
        with self._lock:
            for pair in pairs:
                self.link(*pair)
            return self.schedule.change_now(keys, functools.partial(self.step, pairs, keys, False))

    def pairs_in(self, keys: Mapping[str, Any]) -> list[Pair]:
        pairs = named_pairs(keys, self.description.nodes, self.description.links)
        for pair in pairs:
            self.link(*pair)
        return pairs

    def take_message(self, message: Any) -> list[Notice]:
        keys = known_keys(message, (*NODE_KEYS, *CHANGE_KEYS))
        pairs = self.pairs_in(keys)
        if not (controls := {name: value for name, value in keys.items() if name in CHANGE_KEYS}):
            raise refusal("empty_change", controls=CHANGE_KEYS)
        return self.change(pairs, controls)

    def _view(self, index: int, pair: Pair) -> LinkView:
        ends = list(self.senders).index(pair[0]), list(self.receivers).index(pair[1])
        return self._watch.view(
            name_of(pair),
            Place(index, *ends),
            lambda state: state.shown(pair),
            functools.partial(self.change, [pair]),
            lambda state: state.link_specs[pair],
        )

    def views(self) -> list[LinkView]:
        """Returns a new view of each link, in the order of `links`."""
        return [self._view(index, pair) for index, pair in enumerate(self.links)]

    def process(
        self, streams: Mapping[str, Array], count: int, pieces: Iterable[slice] | None = None
    ) -> dict[str, Array]:
        """Takes and gives a row for each port. It works through `pieces`, if there are any."""
        # The system would take several arrays back after each call, and clear their pages anew.
        rows, heard = np.empty((sum(self.receivers.values()), count), np.complex64), {}
        firsts = itertools.accumulate(self.receivers.values(), initial=0)
        for (name, ports), first in zip(self.receivers.items(), firsts, strict=False):
            heard[name] = rows[first : first + ports]
        starts = range(0, count, _MOST_AT_ONCE)
        for part in pieces or (slice(start, min(count, start + _MOST_AT_ONCE)) for start in starts):
            inputs = [
                streams[name][port, part] if name in streams else None
                for name, ports in self.senders.items()
                for port in range(ports)
            ]
            self.engine.process(inputs, list(rows[:, part]), part.stop - part.start)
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
        levels = Levels(self.description, self.schedule.state.noises_db, before, now)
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
