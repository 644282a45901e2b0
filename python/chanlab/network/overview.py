"""A network before it runs, for a table or a picture."""

from dataclasses import dataclass
from typing import Annotated

from ..base.arrays import SPEED_OF_LIGHT_M_S
from ..base.notices import Notice
from ..base.results import Inline
from ..scenario.remarks import ScenarioFacts, facts_of
from ..scenario.settings import each_setting
from ..scenario.sources.keys import source_key
from .air import Air
from .link import Link


@dataclass(frozen=True)
class LinkOverview:
    """The gain, the distance and the delay are those at the start."""

    sender: Annotated[str, "from"]
    receiver: Annotated[str, "to"]
    paths: str
    reciprocal: bool
    gain_db: float
    max_doppler_hz: float | None
    distance_m: float | None
    delay_s: float | None
    seed: int
    facts: Inline[ScenarioFacts]


@dataclass(frozen=True)
class NodeOverview:
    sends_antennas: int
    receives_antennas: int
    noise_db: float | None
    track_m: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Overview:
    seed: int
    sample_rate_hz: float
    nodes: dict[str, NodeOverview]
    links: list[LinkOverview]
    warnings: list[Notice]


def _of_link(link: Link, network_seed: int) -> LinkOverview:
    scenario, seed = link.scenario, link.seed(network_seed)
    setting = next(each_setting(scenario, seed))
    distance_m = float(link.course.distances_m[0]) if link.course else None
    return LinkOverview(
        sender=link.sender,
        receiver=link.receiver,
        paths=scenario.profile or source_key(scenario) or "timeline",
        reciprocal=link.is_reciprocal,
        gain_db=link.mean_gain_db(network_seed),
        max_doppler_hz=setting.max_doppler_hz,
        distance_m=distance_m,
        delay_s=None if distance_m is None else distance_m / SPEED_OF_LIGHT_M_S,
        seed=seed,
        facts=facts_of(scenario),
    )


def overview(air: Air) -> Overview:
    nodes = {
        name: NodeOverview(
            air.senders.get(name, 0), air.receivers.get(name, 0), node.noise_db, node.waypoints
        )
        for name, node in air.description.nodes.items()
    }
    links = [_of_link(link, air.seed) for link in air.links.values()]
    return Overview(air.seed, air.sample_rate_hz, nodes, links, air.description.warnings())
