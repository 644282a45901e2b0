"""A network on the engine: its samples, its changes while running, and its levels."""

import contextlib
import functools
import itertools
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _native
from ..base.arrays import Array
from ..base.errors import refusal, unknown
from ..base.notices import Notice
from ..base.quantities import read_threads
from ..base.records import known_keys
from ..emulator import keyed_power
from ..emulator.compile.channel import choose_seed
from ..emulator.drive.schedule import Schedule, Step
from ..emulator.drive.watch import End, Place, Watch
from ..emulator.link_view import LinkView
from .changes import CHANGE_KEYS, named_pairs, network_step
from .description import Description
from .levels import Levels
from .link import Link
from .link_entries import NODE_KEYS
from .place import NETWORK_FILE
from .state import Pair, RunningNetwork, end_numbers, given_powers, name_of
from .status import NetworkStatus

_MOST_AT_ONCE = 1 << 30
_MOST_POSTED = 1  # Each is a whole network. A pump posts the next in time, however soon it comes.


class Air:
    """The state behind a `Network`, which its block and its runs share."""

    def __init__(self, description: Description, seed: int | None, threads: int) -> None:
        self.description, self.threads = description, read_threads(threads, "threads")
        self.seed = choose_seed(description.common.seed if seed is None else seed)
        self.sample_rate_hz = description.common.sample_rate_hz
        self.senders, self.receivers = dict(description.senders), dict(description.receivers)
        self._lock, self._user = threading.RLock(), ""
        self.presence: dict[str, str] = {}  # of the nodes that come and go
        self._start(RunningNetwork.as_described(description, self.seed), {})

    @property
    def links(self) -> dict[Pair, Link]:
        return self.schedule.state.links

    @property
    def powers(self) -> dict[str, float | str | None]:
        return {name: power.given for name, power in self.schedule.state.powers.items()}

    def _use(
        self, engine: _native.Network, state: RunningNetwork, headrooms_db: Mapping[str, float]
    ) -> None:
        self.engine = engine
        self.schedule = Schedule(
            engine, self.sample_rate_hz, state, RunningNetwork.spec, _MOST_POSTED
        )
        inputs = [End(ports, 0.0) for ports in self.senders.values()]
        outputs = [
            End(ports, headrooms_db.get(name, 0.0)) for name, ports in self.receivers.items()
        ]
        self._watch = Watch(self.schedule, inputs, outputs)

    def _start(self, state: RunningNetwork, headrooms_db: Mapping[str, float]) -> None:
        # The last engine must not need its memory beside the next.
        self._use(_native.Network(_native.NetworkSpec([], [], [], 1, 1), 1), state, {})
        self._use(_native.Network(state.spec(), self.threads), state, headrooms_db)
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
            delayed = {
                pair: replace(old.links[pair], added_delay_samples=samples)
                for pair, samples in (added_delays or {}).items()
                if old.links[pair].added_delay_samples != samples
            }
            powers = given_powers(self.description, measured_powers or {})
            self._start(replace(old.with_links(delayed), powers=powers), headrooms_db or {})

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

    def step_for(
        self, pairs: list[Pair], keys: Mapping[str, Any], is_strict: bool
    ) -> Callable[[RunningNetwork], Step[RunningNetwork]]:
        return functools.partial(network_step, self.schedule.first_state, pairs, keys, is_strict)

    def change(self, pairs: list[Pair], keys: Mapping[str, Any]) -> list[Notice]:
        """Applies all of it, or nothing. It returns warnings."""
        keys = known_keys(keys, CHANGE_KEYS)
        with self._lock:
            for pair in pairs:
                self.link(*pair)
            return self.schedule.change_now(keys, self.step_for(pairs, keys, False))

    def pairs_in(self, keys: Mapping[str, Any]) -> list[Pair]:
        pairs = named_pairs(keys, self.description)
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
        return self._watch.view(
            name_of(pair),
            Place(index, *end_numbers(self.description, pair)),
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
