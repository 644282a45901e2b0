"""A one-way link, with its nodes' antennas and positions applied."""

import functools
import hashlib
import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _native
from ..base.arrays import to_db
from ..base.errors import refusal
from ..emulator.compile.channel import reckoned_spec
from ..emulator.compile.distance import NEAREST_M, check_course
from ..emulator.compile.reckoning import Cost, reckon
from ..emulator.drive.switches import Switches
from ..propagation.path_loss import PathLoss
from ..scenario.antennas import LEVELS, Antennas, Polarization
from ..scenario.mean_gain import mean_gain
from ..scenario.motion import Range
from ..scenario.schema import Scenario, antennas_of, slant_counts
from ..scenario.settings import each_setting, stage_settings, typical_settings
from .geometry import range_between, top_speed_m_s
from .link_entries import Way
from .node import Node
from .place import Place

_SEED_BYTES = 6  # every JSON reader keeps such a number whole


def seed_of(network_seed: int, *names: str) -> int:
    """Derives a seed from these names alone, so that no other node or link can change it."""
    text = json.dumps([network_seed, *names])
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=_SEED_BYTES).digest(), "big")


@dataclass(frozen=True)
class Link:
    sender: str
    receiver: str
    scenario: Scenario
    is_reciprocal: bool
    is_transposed: bool  # its scenario is that of the other direction
    course: Range | None
    place: Place
    added_delay_samples: int = 0
    switches: Switches = Switches()

    def mean_gain_db(self, network_seed: int) -> float:
        """Returns the gain at the start, with the path loss."""
        setting = next(each_setting(self.scenario, self.seed(network_seed)))
        loss = mean_gain(self.scenario)
        return float(to_db(setting.total_power * (np.square(loss.values[0]) if loss else 1)))

    def seed(self, network_seed: int) -> int:
        if self.is_reciprocal:
            return seed_of(network_seed, "both ways", *sorted((self.sender, self.receiver)))
        return seed_of(network_seed, "one way", self.sender, self.receiver)

    def reckon(self, rate_hz: float, network_seed: int) -> Cost:
        """Leaves out the time of flight between nodes that have positions."""
        return reckon(self.scenario, rate_hz, self.seed(network_seed))

    def with_flight(self, cost: Cost, rate_hz: float) -> Cost:
        if self.course is None:
            return cost
        samples = check_course(self.course, self.scenario.carrier_hz or 0, rate_hz)
        in_flight = cost.samples_in_flight + samples * self.scenario.inputs
        return cost._replace(samples_in_flight=in_flight)

    def spec(self, rate_hz: float, network_seed: int) -> _native.ChannelSpec:
        spec = reckoned_spec(
            self.scenario, rate_hz, self.seed(network_seed), self.course, self.switches.is_bypassed
        )
        self.switches.apply_to(spec)
        for line in spec.lines if self.added_delay_samples else ():
            for path in line.paths:
                path.delay += self.added_delay_samples
        if self.is_transposed:
            spec.inputs, spec.outputs, spec.is_transposed = spec.outputs, spec.inputs, True
        return spec


def _other_end(name: str) -> str:
    return {"tx": "rx", "rx": "tx"}.get(name[:2], name[:2]) + name[2:]


def _mirrored_antennas(antennas: Antennas) -> Antennas:
    keys: dict[str, Any] = {_other_end(name): value for name, value in antennas.to_dict().items()}
    if isinstance(level := antennas.correlation, str):
        keys["rx_correlation"], keys["tx_correlation"] = LEVELS[keys.pop("correlation")]
    elif level:
        order = np.arange(len(level)).reshape(antennas.rx, antennas.tx).T.ravel()
        keys["correlation"] = np.array(level)[np.ix_(order, order)]
    return Antennas.from_dict(keys)


def _mirrored_polarization(keys: Polarization | None) -> Polarization | None:
    names = "tx_slants_deg", "rx_slants_deg", "tx_turning", "rx_turning"
    return keys and keys.replace(**{_other_end(name): getattr(keys, name) for name in names})


def _mirrored(scenario: Scenario) -> Scenario:
    """Mirrors a scenario for the way back, on which each end keeps its own antennas."""
    stages = [
        stage.replace(polarization=_mirrored_polarization(stage.polarization))
        for stage in scenario.timeline or ()
    ]
    has_directions = all(each.link_powers is not None for each, _ in typical_settings(scenario))
    return scenario.replace(
        uplink=has_directions and not scenario.uplink,
        antennas=scenario.antennas and _mirrored_antennas(scenario.antennas),
        polarization=_mirrored_polarization(scenario.polarization),
        timeline=stages or None,
    )


def _with_antennas(way: Way, sent_ports: int, received_ports: int) -> Scenario:
    """Returns the scenario as the entry has it, from its first node to its second."""
    ends = [(way.sender, sent_ports), (way.receiver, received_ports)]
    scenario, counts = way.scenario, {}
    for end, (name, ports), slants in zip(
        ("tx", "rx"), ends[::-1] if way.is_way_back else ends, slant_counts(scenario), strict=True
    ):
        stated = antennas_of(scenario).count(end) if end in way.stated_ends else None
        if ports % slants or stated not in (None, ports // slants):
            key = "polarization" if stated is None else f"antennas: {end}"
            key = "imported" if scenario.imported else key
            raise refusal(
                "node_antennas_differ",
                key=key,
                name=name,
                slants=slants * (stated or 1),
                ports=ports,
            )
        counts[end] = ports // slants
    if scenario.imported or (scenario.antennas is None and counts == {"tx": 1, "rx": 1}):
        return scenario
    return scenario.replace(antennas=(scenario.antennas or Antennas()).replace(**counts))


@functools.lru_cache(maxsize=4)
def _has_no_doppler(scenario: Scenario) -> bool:
    return all(each.max_doppler_hz is None for each in stage_settings(scenario))


def _with_distance(scenario: Scenario, loss: PathLoss, course: Range, speed_m_s: float) -> Scenario:
    if scenario.path_loss:
        raise refusal("path_loss_twice")
    for name in ("track", "imported"):
        if getattr(scenario, name):
            raise refusal("geometry_twice", name=name)
    start_m = max(NEAREST_M, float(course.distances_m[0]))
    own = {"speed_m_s": speed_m_s} if speed_m_s and _has_no_doppler(scenario) else {}
    return scenario.replace(path_loss=loss, distance_m=start_m, **own)


def scenario_of(way: Way, ports: tuple[int, int]) -> Scenario:
    """`ports` are the sender's and the receiver's."""
    scenario = _with_antennas(way, *ports)
    return _mirrored(scenario) if way.is_way_back and not way.is_reciprocal else scenario


def link_of(way: Way, scenario: Scenario, nodes: tuple[Node, Node], loss: PathLoss | None) -> Link:
    """`scenario` is from `scenario_of`, and `nodes` are the sender and the receiver."""
    course = None
    if loss:
        course = range_between(*nodes)
        scenario = _with_distance(scenario, loss, course, sum(map(top_speed_m_s, nodes)))
    is_transposed = way.is_way_back and way.is_reciprocal
    return Link(
        way.sender, way.receiver, scenario, way.is_reciprocal, is_transposed, course, way.place
    )
