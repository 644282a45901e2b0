"""A network before it runs, as plain data for a table or a picture."""

from typing import Any

import numpy as np

from ..base.arrays import SPEED_OF_LIGHT_M_S, to_db
from ..scenario.mean_gain import mean_gain
from ..scenario.remarks import facts_of
from ..scenario.settings import settings_of
from ..scenario.sources.keys import source_key
from .air import Air
from .link import Link


def _link_facts(link: Link, seed: int) -> dict[str, Any]:
    """The gain, the distance and the delay are those at the start."""
    scenario = link.scenario
    setting, loss = settings_of(scenario, seed)[0], mean_gain(scenario)
    distance_m = float(link.course.distances_m[0]) if link.course else None
    return {
        "from": link.sender,
        "to": link.receiver,
        "paths": scenario.profile or source_key(scenario) or "timeline",
        "reciprocal": link.is_reciprocal,
        "gain_db": float(to_db(setting.total_power * (np.square(loss.values[0]) if loss else 1))),
        "max_doppler_hz": setting.max_doppler_hz,
        "distance_m": distance_m,
        "delay_s": None if distance_m is None else distance_m / SPEED_OF_LIGHT_M_S,
        "seed": seed,
        **facts_of(scenario),
    }


def overview(air: Air) -> dict[str, Any]:
    network = air._description
    nodes = {
        name: {
            "sends_antennas": air.senders.get(name, 0),
            "receives_antennas": air.receivers.get(name, 0),
            "noise_db": node.noise_db,
            "track_m": [list(row) for row in node.waypoints],
        }
        for name, node in network.nodes.items()
    }
    return {
        "seed": air.seed,
        "sample_rate_hz": air.sample_rate_hz,
        "nodes": nodes,
        "links": [_link_facts(link, link.seed(air.seed)) for link in air._links.values()],
        "warnings": network.warnings(),
    }
