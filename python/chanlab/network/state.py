"""All that a change can alter in a running network, and the links that a change names."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import _native
from ..base.arrays import to_db
from ..base.errors import refusal
from ..emulator.compile.reckoning import Cost
from ..emulator.drive.changes import LINK_KEYS, optional_db, refuse_both
from ..emulator.drive.switches import SWITCH_KEYS, InputPower
from ..emulator.link_view import ChannelState
from .link import Link
from .link_entries import NODE_KEYS, node_names, pairs_of

Pair = tuple[str, str]

_WIDEST_DB = 300  # A scenario takes no level beyond this.
CHANGE_KEYS = (*LINK_KEYS, "noise_db", "snr_db", "signal_power", "reset")
# No slip of the pen makes one of these, so they need not name their links.
_FOR_ALL_LINKS = {*SWITCH_KEYS, "signal_power", "reset"}


@dataclass(frozen=True)
class RunningNetwork:
    seed: int
    links: dict[Pair, Link]
    link_specs: dict[Pair, _native.LinkSpec]
    costs: dict[Pair, Cost]
    powers: dict[str, InputPower]
    noises_db: dict[str, float | None]

    def shown(self, pair: Pair) -> ChannelState:
        """Returns a link's state, with the SNR that its receiver's noise gives it."""
        link, noise_db = self.links[pair], self.noises_db[pair[1]]
        noise = (
            None
            if noise_db is None
            else {"snr_db": min(max(self.heard_db(pair) - noise_db, -_WIDEST_DB), _WIDEST_DB)}
        )
        switches = link.switches
        return ChannelState(
            link.scenario.replace(noise=noise), switches.is_bypassed, switches.is_frozen
        )

    def with_nodes_of(self, first: "RunningNetwork", pairs: list[Pair]) -> "RunningNetwork":
        """Gives the links' nodes their first power and noise again."""
        powers = {name: self.powers[name].reset_to(first.powers[name]) for name, _ in pairs}
        noises_db = {name: first.noises_db[name] for _, name in pairs}
        return dataclasses.replace(
            self, powers=self.powers | powers, noises_db=self.noises_db | noises_db
        )

    def with_node_keys(self, pairs: list[Pair], keys: Mapping[str, Any]) -> "RunningNetwork":
        """Sets the power of the links' senders, and the noise of their receivers."""
        powers, noises_db = dict(self.powers), dict(self.noises_db)
        refuse_both(keys, "snr_db", "noise_db")
        for sender, receiver in pairs:
            if "signal_power" in keys:
                powers[sender] = self.powers[sender].changed(keys["signal_power"])
            if "noise_db" in keys:
                noises_db[receiver] = optional_db(keys, "noise_db")
            elif "snr_db" in keys:
                snr_db = optional_db(keys, "snr_db")
                if snr_db is not None and sum(second == receiver for _, second in pairs) > 1:
                    raise refusal("snr_of_several_links", receiver=receiver)
                heard_db = self.heard_db((sender, receiver))
                noises_db[receiver] = None if snr_db is None else heard_db - snr_db
        return dataclasses.replace(self, powers=powers, noises_db=noises_db)

    def heard_db(self, pair: Pair) -> float:
        """Returns the mean level that a link brings to each antenna, at the start."""
        link = self.links[pair]
        ports = link.scenario.outputs if link.is_transposed else link.scenario.inputs
        return link.mean_gain_db(self.seed) + float(to_db(ports))


def name_of(pair: Pair) -> str:
    return f"{pair[0]} to {pair[1]}"


def named_pairs(
    keys: Mapping[str, Any], nodes: Mapping[str, Any], links: Mapping[Pair, Link]
) -> list[Pair]:
    """`from` alone names all that a node sends on, and `to` alone all that it hears."""
    given = [name for name in NODE_KEYS if name in keys]
    if not given and keys.keys() <= _FOR_ALL_LINKS:
        return list(links)
    if given in (["from"], ["to"]):
        end = given[0]
        names = node_names(keys[end], end, nodes)
        if pairs := [pair for pair in links if pair[end == "to"] in names]:
            return pairs
        raise refusal("node_has_no_such_links", end=end, names=names)
    pairs = pairs_of(keys, nodes)
    if "between" not in keys:
        return pairs
    return [way for pair in pairs for way in (pair, pair[::-1]) if way in links] or pairs
