"""The entries under `links`, and the one-way links that each stands for."""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base import yaml_text
from ..base.errors import InputError, errors_about, refusal, unknown
from ..base.notices import Notice
from ..base.records import flag, known_keys, without_version
from ..base.text_files import read_text
from ..scenario.schema import FORMAT_VERSION, Scenario, holding_its_files
from ..scenario.sources.keys import PATH_SOURCES, relocated
from .node import Node
from .place import Place

NODE_KEYS = ("between", "from", "to")
_SCENARIO_KEYS = tuple(field.name for field in dataclasses.fields(Scenario))
_FOR_A_RECEIVER = Notice("belongs_to_receiver")
_KEYS_OF_NODES = {
    **dict.fromkeys(("noise", "noise_db", "snr_db"), _FOR_A_RECEIVER),
    "signal_power": Notice("belongs_to_sender"),
}
_LINK_KEYS = (
    *(*NODE_KEYS, "reciprocal", "scenario"),
    *(name for name in _SCENARIO_KEYS if name not in _KEYS_OF_NODES),
)
# A link's own key takes the place of any in its group that its scenario file has.
_ALTERNATIVES = (PATH_SOURCES, ("speed_m_s", "max_doppler_hz"))


@dataclass(frozen=True)
class Way:
    """One direction of an entry, before the nodes' antennas and positions are applied."""

    sender: str
    receiver: str
    scenario: Scenario  # as the entry gives it, which is from the first node to the second
    stated_ends: frozenset[str]  # "tx" and "rx", if the entry counts that end's antennas
    is_way_back: bool
    is_reciprocal: bool
    place: Place

    def stated_ports(self, sends: bool) -> int | None:
        if sends != self.is_way_back:
            return self.scenario.inputs if "tx" in self.stated_ends else None
        return self.scenario.outputs if "rx" in self.stated_ends else None


def node_names(value: Any, key: str, nodes: Mapping[str, Any]) -> list[str]:
    listed = list(value) if isinstance(value, list | tuple) else [value]
    if not listed or not all(isinstance(name, str) for name in listed):
        raise refusal("bad_node_list", key=key, value=value)
    for name in listed:
        if name not in nodes:
            raise refusal("unknown_node", key=key, error=unknown("node", name, nodes))
        if listed.count(name) > 1:
            raise refusal("node_twice", key=key, name=name)
    return listed


def pairs_of(keys: Mapping[str, Any], nodes: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Returns the pairs of nodes that `between`, or `from` and `to`, name.

    Each pair of `between` comes once.
    """
    given = [key for key in NODE_KEYS if key in keys]
    if given == ["between"]:
        if len(names := node_names(keys["between"], "between", nodes)) < 2:
            raise refusal("between_one_node")
        return list(itertools.combinations(names, 2))
    if given != ["from", "to"]:
        raise refusal("link_without_nodes")
    senders, receivers = (node_names(keys[key], key, nodes) for key in given)
    if both := [name for name in senders if name in receivers]:
        raise refusal("link_to_itself", both=both[0])
    return list(itertools.product(senders, receivers))


def _keys_of_scenario(value: Any, folder: Path) -> tuple[dict[str, Any], Path]:
    """Returns a scenario's keys, and the folder that the names of files in them count from."""
    label = "scenario"
    if isinstance(value, Scenario):
        value = value.to_dict()
    with errors_about(label):
        if isinstance(value, str | Path):
            file, label = folder / value, f"scenario: {value}"
            value, folder = yaml_text.parse(read_text(file, yaml_text.MOST_BYTES)), file.parent
        return known_keys(without_version(value, FORMAT_VERSION), _SCENARIO_KEYS), folder


def _link_keys(entry: Any) -> dict[str, Any]:
    _refuse_keys_of_nodes(entry)
    return known_keys(entry, _LINK_KEYS)


def scenario_files(entry: Any, folder: Path) -> list[Path]:
    name = _link_keys(entry).get("scenario")
    return [folder / name] if isinstance(name, str | Path) else []


def _refuse_keys_of_nodes(keys: Any) -> None:
    for name, value in keys.items() if isinstance(keys, Mapping) else ():
        if value is not None and (advice := _KEYS_OF_NODES.get(str(name).strip().lower())):
            raise refusal("key_not_for_link", name=name, advice=advice)


def _checked_scenario(keys: Mapping[str, Any]) -> Scenario:
    """A link has nothing that belongs to a node."""
    _refuse_keys_of_nodes(keys)
    if not any(keys.get(name) is not None for name in (*PATH_SOURCES, "timeline")):
        raise refusal("link_without_channel")
    scenario = Scenario.from_dict(keys)
    for index, stage in enumerate(scenario.timeline or ()):
        if stage.noise:
            raise refusal("stage_noise_in_link", index=index, advice=_FOR_A_RECEIVER)
    if scenario.radio and scenario.radio.clock_offset_ppm:
        raise refusal("clock_offset_in_network")
    return scenario


def _scenario(
    keys: dict[str, Any], folder: Path, carrier_hz: float | None
) -> tuple[Scenario, frozenset[str]]:
    """Returns a link's scenario, and the ends whose antennas it counts."""
    own = {name: value for name, value in keys.items() if name in _SCENARIO_KEYS}
    filed, files_folder = _keys_of_scenario(keys.get("scenario", {}), folder)
    replaced = {*own, *(name for group in _ALTERNATIVES if own.keys() & group for name in group)}
    filed = {name: value for name, value in filed.items() if name not in replaced}
    merged = {"carrier_hz": carrier_hz, **filed, **own}
    try:
        scenario = _checked_scenario(merged)
    except InputError as error:
        if str(error).startswith(tuple(filed)) and isinstance(keys["scenario"], str | Path):
            raise InputError(error.notice.about(f"scenario: {keys['scenario']}")) from None
        raise
    source_folder = folder if own.keys() & PATH_SOURCES else files_folder
    scenario = holding_its_files(scenario.replace(**relocated(scenario, source_folder.absolute())))
    antennas = merged.get("antennas") or {}
    written = antennas if isinstance(antennas, Mapping) else antennas.to_dict()
    names = {str(name).strip().lower().removesuffix("_panel") for name in written}
    ends = frozenset(("tx", "rx"))
    return scenario, ends if scenario.imported else ends & names


def _check_roles(sender: str, receiver: str, nodes: Mapping[str, Node]) -> None:
    if not nodes[sender].may_send:
        raise refusal("node_only_receives", sender=sender)
    if not nodes[receiver].may_receive:
        raise refusal("node_only_sends", receiver=receiver)


def ways_of(
    place: Place, nodes: Mapping[str, Node], folder: Path, carrier_hz: float | None
) -> Iterator[Way]:
    """`between` leaves out a direction in which a node cannot send, or cannot receive."""
    keys = _link_keys(place.value)
    pairs, is_two_way = pairs_of(keys, nodes), "between" in keys
    is_reciprocal = flag(keys.get("reciprocal", False), "reciprocal")
    if is_reciprocal and not is_two_way:
        raise refusal("reciprocal_one_way")
    scenario, stated = _scenario(keys, folder, carrier_hz)
    if is_two_way and scenario.imported:
        is_reciprocal = True  # a file holds one channel, so the way back can only be the same
    ways = pairs
    if is_two_way:
        both = [way for pair in pairs for way in (pair, pair[::-1])]
        ways = [(a, b) for a, b in both if nodes[a].may_send and nodes[b].may_receive] or pairs
    listed = set(pairs)
    for way in ways:
        _check_roles(*way, nodes)
        yield Way(*way, scenario, stated, way not in listed, is_reciprocal, place)
