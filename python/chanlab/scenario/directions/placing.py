"""Gives the paths of a setting what their directions and the antennas make of them."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Array, to_db
from ...base.errors import refusal
from ..antennas import Antennas, Polarization
from ..placed_path import PlacedPath, PlaneWaves
from ..rays import Rays
from ..schema import Scenario
from .angles import Angles, Direction
from .geometry import Geometry, Waves
from .links import Linked, Links

_HAVE_WAVES = "a CDL profile or scatterers"


def geometry_in_use(scenario: Scenario, geometry: Geometry | None) -> Geometry | None:
    """Returns the paths' directions, or None if a correlation takes their place.

    It refuses the keys that these paths cannot honour.
    """
    antennas = scenario.antennas or Antennas()
    has_waves, statistical = geometry is not None and geometry.has_waves, antennas.statistical_keys
    if scenario.travel and not has_waves:
        raise refusal("travel_unused", have_waves=_HAVE_WAVES)
    if has_waves and statistical:
        raise refusal("correlation_with_directions", statistical=statistical[0])
    if geometry and not statistical:
        return geometry
    for name, value in (
        ("tx_panel", antennas.tx_panel),
        ("rx_panel", antennas.rx_panel),
        ("uplink", scenario.uplink),
    ):
        if value and statistical:
            raise refusal("panel_with_correlation", name=name, statistical=statistical[0])
        if value:
            raise refusal("needs_directions", name=name, have_waves=_HAVE_WAVES)
    return None


def _with_powers(path: PlacedPath, direct: float, scatter: float) -> PlacedPath:
    keys = path.keys
    if keys.k_factor_db is not None:
        k_factor_db = np.clip(to_db(direct / scatter), -300, 300)
        keys = keys.replace(k_factor_db=round(k_factor_db, 9))
    return replace(path, keys=keys, power=direct + scatter)


def _with_waves(
    paths: tuple[PlacedPath, ...],
    waves: Waves,
    scatters: list[Linked],
    direct_arrival: Angles,
    travel: Direction | None,
) -> tuple[PlacedPath, ...]:
    heading = (travel or Direction()).vector()
    ratios = np.reshape(waves.terminal.vectors() @ heading, (len(scatters), -1))
    direct_ratio = np.clip(direct_arrival.vectors()[0] @ heading, -1, 1)
    moving = []
    for index, path in enumerate(paths):
        if path.direct_share:
            path = replace(path, keys=path.keys.replace(los_doppler_ratio=direct_ratio))
        if index < len(scatters):
            path = replace(path, waves=PlaneWaves(ratios[index], scatters[index].weights))
        moving.append(path)
    return tuple(moving)


def with_directions(
    paths: tuple[PlacedPath, ...],
    geometry: Geometry,
    scenario: Scenario,
    polarization: Polarization | None,
) -> tuple[tuple[PlacedPath, ...], Rays, Array]:
    """Returns the paths with their directions applied, and the mean power of each link.

    A path's power becomes its mean over the links.
    """
    links = Links(geometry, scenario.antennas or Antennas(), polarization, scenario.uplink)
    ray = links.direct(*geometry.direct)
    if isinstance(geometry.scatter, Waves):
        scatters = links.waves(geometry.scatter)
        paths = _with_waves(paths, geometry.scatter, scatters, geometry.direct[1], scenario.travel)
    else:
        scatters = links.clusters(geometry.scatter)
        paths = tuple(
            replace(path, mixing=each.weights) for path, each in zip(paths, scatters, strict=True)
        )

    placed, link_powers = [], np.zeros(ray.link_gains.shape)
    for index, path in enumerate(paths):
        linked = scatters[index] if index < len(scatters) else ray
        direct, scatter = path.power * path.direct_share, path.power * (1 - path.direct_share)
        link_powers += direct * ray.link_gains + scatter * linked.link_gains
        placed.append(_with_powers(path, direct * ray.gain, scatter * linked.gain))
    rays = Rays(np.zeros(0), np.ones(len(ray.weights)), ray.weights[:, 0])
    return tuple(placed), rays, link_powers
