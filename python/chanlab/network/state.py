"""All that a change can alter in a running network, and the engine's spec of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from .. import _native
from ..base.arrays import from_db, to_db
from ..base.errors import errors_about
from ..emulator.compile import limits
from ..emulator.compile.channel import fade_samples, ray_count
from ..emulator.compile.level import meter_spec
from ..emulator.compile.reckoning import Cost, check_fits
from ..emulator.drive.switches import InputPower
from ..emulator.link_view import ChannelState
from ..scenario.schema import KEYED
from .description import Description
from .link import Link, seed_of

Pair = tuple[str, str]

_MEASUREMENT_SPACING_S = 1e-3
_WIDEST_DB = 300  # A scenario takes no level beyond this.


def name_of(pair: Pair) -> str:
    return f"{pair[0]} to {pair[1]}"


def end_numbers(network: Description, pair: Pair) -> tuple[int, int]:
    """Returns the numbers of a link's sender and receiver in the engine."""
    return list(network.senders).index(pair[0]), list(network.receivers).index(pair[1])


def given_powers(network: Description, measured: Mapping[str, float]) -> dict[str, InputPower]:
    return {
        name: InputPower(measured.get(name, network.nodes[name].signal_power))
        for name in network.senders
    }


def _reckoned(network: Description, seed: int) -> dict[Pair, Cost]:
    costs, rate_hz = {}, network.common.sample_rate_hz
    kinds: dict[object, Cost] = {}  # The links of one entry differ only in antennas and range.
    for pair, link in network.links.items():
        kind = link.place.label, network.senders[link.sender], network.receivers[link.receiver]
        with link.place.blamed():
            kinds[kind] = kinds.get(kind) or link.reckon(rate_hz, seed)
            costs[pair] = link.with_flight(kinds[kind], rate_hz)
    return costs


def _compiled(
    network: Description, seed: int, link: Link, costs: dict[Pair, Cost]
) -> _native.LinkSpec:
    """Drawn or played paths are counted only now, so it corrects the link's rays in `costs`."""
    spec, pair = link.spec(network.common.sample_rate_hz, seed), (link.sender, link.receiver)
    if (rays := ray_count(spec)) != costs[pair].rays:
        costs[pair] = costs[pair]._replace(rays=rays)
        limits.check_size(sum(cost.rays for cost in costs.values()))
    return _native.LinkSpec(*end_numbers(network, pair), spec)


@dataclass(frozen=True)
class RunningNetwork:
    description: Description
    seed: int
    links: dict[Pair, Link]
    link_specs: dict[Pair, _native.LinkSpec]
    costs: dict[Pair, Cost]
    powers: dict[str, InputPower]
    noises_db: dict[str, float | None]

    @classmethod
    def as_described(cls, network: Description, seed: int) -> "RunningNetwork":
        costs, specs = _reckoned(network, seed), {}
        with errors_about(network.file_name):
            check_fits(costs.values())
        for pair, link in network.links.items():
            with link.place.blamed():
                specs[pair] = _compiled(network, seed, link, costs)
        powers = given_powers(network, {})
        noises_db = {name: node.noise_db for name, node in network.nodes.items()}
        return cls(network, seed, dict(network.links), specs, costs, powers, noises_db)

    def with_links(self, links: Mapping[Pair, Link]) -> "RunningNetwork":
        """Compiles only these, so each of the others keeps its spec."""
        if not links:
            return self
        rate_hz = self.description.common.sample_rate_hz
        specs, costs = dict(self.link_specs), dict(self.costs)
        for pair, link in links.items():
            costs[pair] = link.with_flight(link.reckon(rate_hz, self.seed), rate_hz)
        check_fits(costs.values())  # A change builds the whole network anew.
        for pair, link in links.items():
            specs[pair] = _compiled(self.description, self.seed, link, costs)
        return replace(self, links={**self.links, **links}, link_specs=specs, costs=costs)

    def _sender_spec(self, name: str) -> _native.SenderSpec:
        level, power = meter_spec(self.description.common.sample_rate_hz), self.powers[name]
        power.apply_to(level)
        given = 0.0 if power.given == KEYED else float(power.given or 1)
        return _native.SenderSpec(self.description.senders[name], given, level)

    def _receiver_spec(self, name: str) -> _native.ReceiverSpec:
        noise_db = self.noises_db[name]
        amplitude = 0.0 if noise_db is None else from_db(noise_db) ** 0.5
        seed = seed_of(self.seed, "noise", name)
        return _native.ReceiverSpec(self.description.receivers[name], amplitude, seed)

    def spec(self) -> _native.NetworkSpec:
        rate_hz = self.description.common.sample_rate_hz
        return _native.NetworkSpec(
            [self._sender_spec(name) for name in self.description.senders],
            [self._receiver_spec(name) for name in self.description.receivers],
            list(self.link_specs.values()),
            fade_samples(rate_hz),
            round(_MEASUREMENT_SPACING_S * rate_hz),
        )

    def heard_db(self, pair: Pair) -> float:
        """Returns the mean level that a link brings to each antenna, at the start."""
        ports = self.description.senders[pair[0]]
        return self.links[pair].mean_gain_db(self.seed) + float(to_db(ports))

    def shown(self, pair: Pair) -> ChannelState:
        """Returns a link's state, with the SNR that its receiver's noise gives it."""
        link, noise_db, noise = self.links[pair], self.noises_db[pair[1]], None
        if noise_db is not None:
            noise = {"snr_db": min(max(self.heard_db(pair) - noise_db, -_WIDEST_DB), _WIDEST_DB)}
        scenario = link.scenario.replace(noise=noise)
        return ChannelState(scenario, link.switches.is_bypassed, link.switches.is_frozen)
