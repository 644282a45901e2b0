"""The links that a change names, and what it does to them and to their nodes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..base.errors import refusal
from ..base.notices import Notice
from ..emulator.drive.changes import (
    LINK_KEYS,
    asks_for_reset,
    changed,
    new_remarks,
    optional_db,
    refuse_both,
)
from ..emulator.drive.schedule import Step
from ..emulator.drive.switches import SWITCH_KEYS
from ..scenario.idle_keys import idle_key_warnings
from ..scenario.settings import is_frozen
from .description import FROZEN, Description
from .link import Link
from .link_entries import NODE_KEYS, node_names, pairs_of
from .place import NETWORK_FILE
from .state import Pair, RunningNetwork, name_of

CHANGE_KEYS = (*LINK_KEYS, "noise_db", "snr_db", "signal_power", "reset")
# These make sense for a whole network. Any other key that names no link is taken for a slip.
_FOR_ALL_LINKS = {*SWITCH_KEYS, "signal_power", "reset"}


def named_pairs(keys: Mapping[str, Any], network: Description) -> list[Pair]:
    """`from` alone names all that a node sends on, and `to` alone all that it hears."""
    given, links = [name for name in NODE_KEYS if name in keys], network.links
    if not given and keys.keys() <= _FOR_ALL_LINKS:
        if not links:
            raise refusal("no_links")
        return list(links)
    if given in (["from"], ["to"]):
        end = given[0]
        names, side = node_names(keys[end], end, network.nodes), ("from", "to").index(end)
        if pairs := [pair for pair in links if pair[side] in names]:
            return pairs
        raise refusal("node_has_no_such_links", end=end, names=names)
    pairs = pairs_of(keys, network.nodes)
    if "between" not in keys:
        return pairs
    return [way for pair in pairs for way in (pair, pair[::-1]) if way in links] or pairs


def _remarks(link: Link) -> list[Notice]:
    frozen = [FROZEN] if is_frozen(link.scenario) else []
    return frozen + idle_key_warnings(link.scenario, link.course is None)


def _changed_link(
    first: Link, keys: Mapping[str, Any], is_strict: bool, old: Link
) -> tuple[Link, list[Notice]]:
    base = replace(first, switches=old.switches.reset()) if asks_for_reset(keys) else old
    own = {name: value for name, value in keys.items() if name in LINK_KEYS}
    scenario, of_change = changed(base.scenario, own, is_strict)
    new, found = (
        replace(base, scenario=scenario, switches=base.switches.changed(keys)),
        [*of_change],
    )
    if after := _remarks(new):
        found += new_remarks(after, _remarks(old), keys, is_strict)
    subject = f"the link from {old.sender} to {old.receiver}"
    return new, [warning.about(subject, NETWORK_FILE) for warning in found]


def _with_changed_nodes(
    first: RunningNetwork, pairs: list[Pair], keys: Mapping[str, Any], old: RunningNetwork
) -> RunningNetwork:
    """Sets the power of the links' senders, and the noise of their receivers."""
    refuse_both(keys, "snr_db", "noise_db")
    powers, noises_db = dict(old.powers), dict(old.noises_db)
    for sender, receiver in pairs:
        power = old.powers[sender]
        if asks_for_reset(keys):
            power = power.reset_to(first.powers[sender])
            noises_db[receiver] = first.noises_db[receiver]
        powers[sender] = power.changed(keys["signal_power"]) if "signal_power" in keys else power
        if "noise_db" in keys:
            noises_db[receiver] = optional_db(keys, "noise_db")
        elif "snr_db" in keys:
            snr_db = optional_db(keys, "snr_db")
            if snr_db is not None and sum(second == receiver for _, second in pairs) > 1:
                raise refusal("snr_of_several_links", receiver=receiver)
            heard_db = old.heard_db((sender, receiver))
            noises_db[receiver] = None if snr_db is None else heard_db - snr_db
    if (powers, noises_db) == (old.powers, old.noises_db):
        return old
    return replace(old, powers=powers, noises_db=noises_db)


def network_step(
    first: RunningNetwork,
    pairs: list[Pair],
    keys: Mapping[str, Any],
    is_strict: bool,
    old: RunningNetwork,
) -> Step[RunningNetwork]:
    """Returns the network after a change, which is `old` itself if nothing differs.

    Both ways of a reciprocal link change together. A reset goes back to `first`.
    """
    backs = [pair[::-1] for pair in pairs if old.links[pair].is_reciprocal]
    chosen = dict.fromkeys(pairs + [back for back in backs if back in old.links])
    warnings, differing = [], {}
    for pair in chosen:
        before = old.links[pair]
        link, found = _changed_link(first.links[pair], keys, is_strict, before)
        warnings += found
        if (link.scenario, link.switches) != (before.scenario, before.switches):
            differing[pair] = link
    new = _with_changed_nodes(first, pairs, keys, old.with_links(differing))
    return Step(new, warnings, list(map(name_of, chosen)))
