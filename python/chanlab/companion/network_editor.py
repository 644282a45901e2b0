"""What Companion's editor asks about a Network Channel block."""

from pathlib import Path
from typing import Any, NamedTuple

from ..base.errors import InputError, refusal
from ..blocks.network_channel import prepare
from ..network.air import Air
from ..network.description import MOST_NODES, Description
from ..network.place import Place
from .editor import Fields, edited_block, flag_problem, in_folder_of_flowgraph, problem_of


class Ports(NamedTuple):
    inputs: list[str]
    outputs: list[str]
    are_known: bool = True


def _description(fields: Fields) -> Description:
    if fields["source"] == "keys":
        return Description(Place(fields["keys"]))
    if not fields["network_file"]:
        raise refusal("no_network_file")
    return Description.load(Path(fields["network_file"]))


def _port_names(nodes: dict[str, int]) -> list[str]:
    return [
        f"{name} {antenna + 1}" if count > 1 else name
        for name, count in nodes.items()
        for antenna in range(count)
    ] or [""]


def _streams(ports: Any) -> list[Any]:
    return [port for port in ports if port.domain == "stream"]


def _spare(fields: Fields, side: str) -> list[str]:
    """While a mistake hides how many there are, enough are kept that no connection is lost."""
    if not (fields["keys"] != {} if fields["source"] == "keys" else fields["network_file"]):
        return [""]
    present = len(_streams(getattr(edited_block(), side, ())))
    return [""] * (present if present > 1 else MOST_NODES)


def ports(fields: Fields) -> Ports:
    try:
        with in_folder_of_flowgraph():
            network = _description(fields)
    except (InputError, OSError):
        return Ports(_spare(fields, "sinks"), _spare(fields, "sources"), are_known=False)
    return Ports(_port_names(network.senders), _port_names(network.receivers))


def _label(side: str, names: list[str]) -> None:
    for port, name in zip(_streams(getattr(edited_block(), side, ())), names, strict=False):
        port.name = name or port.name


def is_valid(fields: Fields) -> bool:
    """Checks the block, and names its ports, which a block's definition cannot do."""
    try:
        with in_folder_of_flowgraph():
            network = _description(fields)
            _label("sinks", _port_names(network.senders))
            _label("sources", _port_names(network.receivers))
            prepare(Air(network, fields["seed"], 1), fields["sample_rate_hz"], fields["changes"])
    except (InputError, OSError) as error:
        return flag_problem(problem_of(error))
    return True
