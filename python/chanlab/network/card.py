"""A network in a line, and as the tables that a notebook and `--check` show."""

from ..base.html_card import Card
from ..base.units import counted, level_text, quantity
from .air import Air
from .overview import NodeOverview, Overview, overview

_NODE_COLUMNS = ("Node", "Sends on", "Receives on", "Noise")


def headline(air: Air) -> str:
    nodes, links = counted(len(air.description.nodes), "node"), len(air.links)
    rate = quantity(air.sample_rate_hz, "S/s", 6)
    return f"Network: {nodes}, {counted(links, 'one-way link')}, {rate}, seed {air.seed}"


def link_rows(network: Overview) -> list[list[str]]:
    """The first row is the header."""

    def optional(value: float | None, unit: str) -> str:
        return "" if value is None else quantity(value, unit)

    heads = ["From", "To", "Paths", "Fading", "Gain", "Doppler"]
    if any(link.distance_m is not None for link in network.links):
        heads += ["Distance", "Delay"]
    rows = [
        [
            *(link.sender, link.receiver, link.paths),
            "reciprocal" if link.reciprocal else "its own",
            level_text(link.gain_db),
            optional(link.max_doppler_hz, "Hz"),
            optional(link.distance_m, "m"),
            optional(link.delay_s, "s"),
        ][: len(heads)]
        for link in network.links
    ]
    return [heads, *rows]


def _node_row(name: str, node: NodeOverview) -> list[str]:
    counts = node.sends_antennas, node.receives_antennas
    noise = "" if node.noise_db is None else level_text(node.noise_db)
    return [name, *(counted(each, "antenna") if each else "" for each in counts), noise]


def network_card(air: Air) -> Card:
    network, card = overview(air), Card(headline(air))
    card.add_warnings(network.warnings)
    card.add_table([_node_row(*each) for each in network.nodes.items()], _NODE_COLUMNS)
    header, *links = link_rows(network)
    card.add_table(links, header)
    return card
