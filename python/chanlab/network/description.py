"""A whole network, read and checked."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base import yaml_text
from ..base.errors import refusal
from ..base.forms import form_of, takes
from ..base.notices import Notice
from ..base.quantities import read_carrier, read_rate, read_seed
from ..base.records import Record, key, known_keys, record, required, without_version
from ..base.text_files import FileName, read_text
from ..emulator.compile.distance import NEAREST_M
from ..propagation.path_loss import PathLoss
from ..recordings.iq_input import usual_rate
from ..scenario.remarks import breakpoint_warnings, overrun_warnings, warnings_of
from ..scenario.schema import Scenario, antennas_of, files_played, slant_counts
from ..scenario.settings import is_frozen
from .link import Link, link_of, scenario_of
from .link_entries import Way, scenario_files, ways_of
from .node import End, Node
from .place import Place

FORMAT_VERSION = 1
MOST_NODES = 64
FROZEN = Notice("frozen_link")
_LONGEST_NAME = 60
_UNTURNED = Notice("angles_not_turned")


@takes(form_of(read_rate))
def _rate(value: Any, name: str) -> float:
    return usual_rate(value, name)


@dataclass(frozen=True, kw_only=True)
class Common(Record):
    """What holds for the whole network.

    Args:
        sample_rate_hz: The rate of every node, in samples per second.
        seed: One seed gives one network. Without it, or one given when the network is run, each run
            draws its own.
        carrier_hz: The carrier frequency of every link that has none of its own.
        path_loss: The model of loss against distance for every link. It needs carrier_hz, and a
            position or a track for each node.
    """

    sample_rate_hz: float = required(_rate)
    seed: int | None = key(read_seed)
    carrier_hz: float | None = key(read_carrier)
    path_loss: PathLoss | None = key(record(PathLoss))

    def _check(self) -> None:
        if self.path_loss and self.carrier_hz is None:
            raise refusal("network_loss_needs_carrier")


def _read_nodes(place: Place, folder: Path) -> tuple[dict[str, Node], dict[str, Place]]:
    if not isinstance(place.value, Mapping) or not place.value:
        raise place.error(Notice("nodes_not_named", value=place.value))
    if len(place.value) > MOST_NODES:
        raise place.error(Notice("too_many_nodes", count=len(place.value), most_nodes=MOST_NODES))
    nodes, places = {}, {}
    for name in place.value:
        if not (isinstance(name, str) and name.isprintable() and 0 < len(name) <= _LONGEST_NAME):
            raise place.error(Notice("bad_node_name", name=name, longest_name=_LONGEST_NAME))
        places[name] = own = place.inside(name, f"node {name}")
        with own.blamed():
            node = Node.from_dict({} if own.value is None else own.value)
            nodes[name] = node.replace(
                sends=node.sends and node.sends.found_from(folder),
                receives=node.receives and node.receives.found_from(folder),
            )
    return nodes, places


class Description:
    """`senders` and `receivers` give each node's number of streams, in the order of the nodes."""

    def __init__(self, whole: Place, file: Path | None = None) -> None:
        self.files = [file] if file else []  # that were read
        self.file_name = whole.file
        folder = file.parent if file else Path()
        with whole.blamed():
            names = (*(field.name for field in dataclasses.fields(Common)), "nodes", "links")
            keys = known_keys(without_version(whole.value, FORMAT_VERSION), names)
            for name in ("nodes", "links"):
                if name not in keys:
                    raise refusal("missing_key", name=name)
                del keys[name]
            self.common = Common.from_dict(keys)
        self.nodes, self.places = _read_nodes(whole.inside("nodes"), folder)
        self._check_sockets()
        ways = self._read_ways(whole.inside("links"), folder)
        self.files += {file for way in ways for file in files_played(way.scenario)}
        self._check_positions(ways)
        self.senders = self._ports(ways, sends=True)
        self.receivers = self._ports(ways, sends=False)
        self._scenarios: dict[object, Scenario] = {}  # The links of a mesh share theirs.
        self.links = {(way.sender, way.receiver): self._link(way) for way in ways}
        self._check_reciprocal_antennas()

    @classmethod
    def load(cls, path: FileName) -> "Description":
        content = read_text(path, yaml_text.MOST_BYTES)
        with Place(None, str(path)).blamed():
            keys, lines = yaml_text.parse_with_lines(content)
        first_line = lines.get(id(keys), {}).get(None, 1)
        return cls(Place(keys, str(path), lines, first_line), Path(path).absolute())

    def ends(self, side: str) -> dict[str, End]:
        """Returns the ends under "sends" or under "receives", by node."""
        return {name: end for name, node in self.nodes.items() if (end := getattr(node, side))}

    def _check_sockets(self) -> None:
        self.sockets: dict[str, str] = {}
        for name, node in self.nodes.items():
            for side, end in (("sends", node.sends), ("receives", node.receives)):
                for socket in end.sockets if end else ():
                    if socket in self.sockets:
                        raise self.places[name].error(
                            Notice(
                                "port_used_twice",
                                side=side,
                                socket=socket,
                                user=self.sockets[socket],
                            )
                        )
                    self.sockets[socket] = name

    def _read_ways(self, place: Place, folder: Path) -> list[Way]:
        if not isinstance(place.value, list | tuple):
            raise place.error(Notice("links_not_a_list", value=place.value))
        ways: dict[tuple[str, str], Way] = {}
        for index in range(len(place.value)):
            entry = place.inside(index, f"link {index + 1}")
            with entry.blamed():
                self.files += scenario_files(entry.value, folder)
                for way in ways_of(entry, self.nodes, folder, self.common.carrier_hz):
                    if (first := ways.setdefault((way.sender, way.receiver), way)) is not way:
                        raise refusal(
                            "link_twice",
                            label=first.place.label,
                            sender=way.sender,
                            receiver=way.receiver,
                        )
        return list(ways.values())

    def _check_positions(self, ways: list[Way]) -> None:
        linked = {name for way in ways for name in (way.sender, way.receiver)}
        for name, node in self.nodes.items():
            if node.waypoints and not self.common.path_loss:
                raise self.places[name].error(
                    Notice("position_needs_loss", key="track_m" if node.track_m else "position_m")
                )
            if self.common.path_loss and name in linked and not node.waypoints:
                raise self.places[name].error(Notice("loss_needs_position"))

    def _ports(self, ways: list[Way], sends: bool) -> dict[str, int]:
        stated: dict[str, int] = {}
        least: dict[str, int] = {}  # a polarised antenna has a stream for each slant
        for way in ways:
            name = way.sender if sends else way.receiver
            slants = slant_counts(way.scenario)[sends == way.is_way_back]
            least[name] = max(least.get(name, 1), slants)
            if ports := way.stated_ports(sends):
                stated.setdefault(name, ports)
        return {
            name: node.stated_ports(sends) or stated.get(name) or least.get(name, 1)
            for name, node in self.nodes.items()
            if name in least
            or (node.sends if sends else node.receives or node.noise_db is not None)
        }

    def _link(self, way: Way) -> Link:
        nodes = self.nodes[way.sender], self.nodes[way.receiver]
        ports = self.senders[way.sender], self.receivers[way.receiver]
        with way.place.blamed():
            if (kind := (way.place.label, ports, way.is_way_back)) not in self._scenarios:
                self._scenarios[kind] = scenario_of(way, ports)
            return link_of(way, self._scenarios[kind], nodes, self.common.path_loss)

    def _check_reciprocal_antennas(self) -> None:
        for (sender, receiver), link in self.links.items():
            has_way_back = link.is_reciprocal and (receiver, sender) in self.links
            if has_way_back and self.senders[sender] != self.receivers[sender]:
                raise link.place.error(
                    Notice(
                        "reciprocal_antennas_differ",
                        sender=sender,
                        senders=self.senders[sender],
                        receivers=self.receivers[sender],
                    )
                )

    def overrun_warnings(self, run_s: float) -> list[Notice]:
        return [
            link.place.told(warning)
            for link in self.links.values()
            for warning in overrun_warnings(link.scenario, run_s)
        ]

    def warnings(self) -> list[Notice]:
        entries: dict[str, Link] = {}
        for link in self.links.values():  # An entry's first link has the keys as it wrote them.
            entries.setdefault(link.place.label, link)
        found = [link.place.told(FROZEN) for link in entries.values() if is_frozen(link.scenario)]
        for link in entries.values():
            own = warnings_of(link.scenario, self.common.sample_rate_hz, link.course is None)
            found += map(link.place.told, own)
            antennas = antennas_of(link.scenario)
            if link.course and (antennas.tx_panel or antennas.rx_panel or link.scenario.travel):
                found.append(link.place.told(_UNTURNED))
        for link in self.links.values():
            if link.course:
                found += map(
                    link.place.told, breakpoint_warnings(link.scenario, link.course.distances_m)
                )
            if link.course and link.course.distances_m.min() < NEAREST_M:
                first, second = sorted((link.sender, link.receiver))
                found.append(
                    Notice("nodes_too_near", first=first, second=second, nearest_m=NEAREST_M)
                )
        linked = {name for pair in self.links for name in pair}
        found += [
            self.places[name].told(Notice("node_without_link"))
            for name in self.nodes
            if name not in linked
        ]
        return list(dict.fromkeys(found))
