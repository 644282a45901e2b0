"""A scenario worked out into settings: one for each stage, with nothing left to inherit."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import SPEED_OF_LIGHT_M_S, Array, from_db, to_db
from ..base.delay_moments import delay_moments
from ..base.errors import refusal
from ..propagation.path_loss import shadowing_db_at
from .antennas import Polarization
from .directions.geometry import Geometry
from .directions.placing import geometry_in_use, with_directions
from .motion import life_gate
from .path import Path
from .placed_path import PlacedPath
from .rays import Rays, rays_of
from .schema import (
    Conditions,
    Noise,
    Scenario,
    Shadowing,
    Stage,
    Walk,
    antennas_of,
    first_distance_m,
)
from .sources.keys import PATH_SOURCES, source_key, source_of
from .sources.source import DrawnPaths
from .spectra import max_doppler_hz_of

_DEFAULT_FADE_S = 0.1


@dataclass(frozen=True)
class Setting:
    paths: tuple[PlacedPath, ...]
    total_power: float  # the mean over the links
    own_gain: float  # the stage's, which is part of total_power
    max_doppler_hz: float | None
    speed_m_s: float | None
    shadowing: Shadowing | None
    polarization: Polarization | None
    rays: Rays
    own_noise: Noise | None
    duration_s: float
    fade_s: float  # the cross-fade into it, which ends as it starts
    # Output by input, where directions or an imported file make the links differ.
    link_powers: Array | None = None
    # The part of total_power that a link budget knows nothing of: a panel's gain, or a file's loss.
    budget_gain: float = 1.0
    hops: bool = False  # Its source switches its paths, which then keep their delays and levels.


def delays_and_powers(paths: tuple[PlacedPath, ...]) -> tuple[Array, Array]:
    return np.array([path.keys.delay_s for path in paths]), np.array([path.power for path in paths])


def _placed(path: Path) -> PlacedPath:
    is_mortal = path.birth_s is not None or path.death_s is not None
    gate = life_gate(path.birth_s, path.death_s, path.ramp_s) if is_mortal else None
    return PlacedPath(path, from_db(path.power_db), gate)


def _with_k_factor(paths: tuple[Path, ...], k_factor_db: float) -> tuple[Path, ...]:
    """Scales the direct ray as 3GPP TR 38.901 7.7.6: the direct rays against all of the scatter."""
    placed = [_placed(path) for path in paths]
    direct = np.array([path.power * path.direct_share for path in placed])
    scatter = np.array([path.power for path in placed]) - direct
    if not direct.any() or not scatter.any():
        raise refusal("k_factor_cannot_scale")
    total = direct.sum() + scatter.sum()
    scatter *= direct.sum() / scatter.sum() / from_db(k_factor_db)
    scale = total / (direct.sum() + scatter.sum())
    return tuple(
        path.replace(
            power_db=to_db(scale * (ray + rest)),
            k_factor_db=None if path.k_factor_db is None else to_db(ray / rest),
        )
        for path, ray, rest in zip(paths, direct, scatter, strict=True)
    )


def _with_spread(
    paths: tuple[Path, ...], wanted_s: float, known_s: float | None
) -> tuple[Path, ...]:
    spread_s = known_s or delay_moments(*delays_and_powers(tuple(map(_placed, paths))))[1]
    if spread_s == 0:
        raise refusal("spread_cannot_scale")
    return tuple(path.replace(delay_s=path.delay_s * wanted_s / spread_s) for path in paths)


def _with_near_sight(drawn: DrawnPaths, distance_m: float | None) -> DrawnPaths:
    """The scatter keeps its power."""
    sight = drawn.near_sight
    if sight is None or distance_m is None or distance_m > sight.distance_m:
        return drawn
    first, *others = drawn.paths
    power_db = first.power_db + to_db(1 + from_db(sight.k_factor_db))
    first = first.replace(power_db=power_db, k_factor_db=sight.k_factor_db)
    return replace(drawn, paths=(first, *others))


def _scaled_paths(
    drawn: DrawnPaths, owner: Conditions, stage: Stage
) -> tuple[tuple[PlacedPath, ...], float]:
    """Returns the paths, and their mean total power. `owner` is what named their source."""
    paths = drawn.paths
    if drawn.gates is not None:
        gated = zip(paths, drawn.gates, strict=True)
        placed = tuple(PlacedPath(path, from_db(path.power_db), gate) for path, gate in gated)
        return placed, drawn.gated_power
    k_factor_db = owner.k_factor_db if stage.k_factor_db is None else stage.k_factor_db
    if k_factor_db is not None:
        paths = _with_k_factor(paths, k_factor_db)
    nominal_s = drawn.nominal_delay_spread_s
    if wanted_s := stage.delay_spread_s or owner.delay_spread_s or nominal_s:
        paths = _with_spread(paths, wanted_s, nominal_s if k_factor_db is None else None)
    placed = tuple(map(_placed, paths))
    return placed, sum(path.power for path in placed)


def _holds_its_loss(scenario: Scenario) -> bool:
    """A file that is normalised under a path_loss gives only the fading."""
    return scenario.imported is not None and not (scenario.normalize and scenario.path_loss)


def _directed(setting: Setting, geometry: Geometry, scenario: Scenario) -> Setting:
    paths, rays, powers = with_directions(setting.paths, geometry, scenario, setting.polarization)
    total = sum(path.power for path in paths)
    gain = total / setting.total_power
    return replace(
        setting, paths=paths, rays=rays, total_power=total, link_powers=powers, budget_gain=gain
    )


def _setting(scenario: Scenario, stage: Stage, fade_s: float, rng: np.random.Generator) -> Setting:
    owner = stage if source_key(stage) else scenario
    source = source_of(owner)
    assert source is not None  # a scenario checks that every stage has paths
    drawn = _with_near_sight(source.draw(scenario.carrier_hz, rng), first_distance_m(scenario))
    paths, total = _scaled_paths(drawn, owner, stage)
    scale = from_db(scenario.gain_db + stage.gain_db) / (total if scenario.normalize else 1)

    moving = scenario if stage.speed_m_s is None and stage.max_doppler_hz is None else stage
    speed_m_s, doppler_hz = moving.speed_m_s, moving.max_doppler_hz
    if speed_m_s is not None:
        doppler_hz = speed_m_s * (scenario.carrier_hz or 0) / SPEED_OF_LIGHT_M_S
    if doppler_hz is None:
        doppler_hz = drawn.max_doppler_hz
    if speed_m_s is None and doppler_hz is not None and scenario.carrier_hz:
        speed_m_s = doppler_hz * SPEED_OF_LIGHT_M_S / scenario.carrier_hz

    shadowing, loss = stage.shadowing or scenario.shadowing, scenario.path_loss
    sigma_db = shadowing_db_at(loss, first_distance_m(scenario) or 0) if loss else 0
    if shadowing is None and loss and sigma_db:
        shadowing = Shadowing(sigma_db=sigma_db, decorrelation_m=loss.decorrelation_m)
        speed_m_s = speed_m_s or 0.0
    bursts = stage.bursts or scenario.bursts
    if bursts and not any(0 < path.direct_share < 1 for path in paths):
        raise refusal("bursts_need_rice")
    scatter_gate = bursts.gate(rng) if bursts else None
    polarization = stage.polarization or scenario.polarization
    geometry = geometry_in_use(scenario, drawn.geometry)
    setting = Setting(
        paths=tuple(
            PlacedPath(path.keys, path.power * scale, path.gate, scatter_gate) for path in paths
        ),
        total_power=total * scale,
        own_gain=from_db(stage.gain_db),
        max_doppler_hz=doppler_hz,
        speed_m_s=speed_m_s,
        shadowing=shadowing,
        polarization=polarization,
        rays=rays_of(antennas_of(scenario), polarization, drawn.rx_correlation),
        own_noise=stage.noise,
        duration_s=stage.duration_s,
        fade_s=fade_s,
        link_powers=None if drawn.link_shares is None else drawn.link_shares * total * scale,
        budget_gain=total if _holds_its_loss(scenario) else 1.0,
        hops=drawn.gates is not None,
    )
    return _directed(setting, geometry, scenario) if geometry else setting


def _areas(scenario: Scenario, walk: Walk, rng: np.random.Generator) -> Iterator[Stage]:
    if not scenario.speed_m_s:
        raise refusal("walk_needs_speed")
    duration_s = walk.area_m / scenario.speed_m_s
    for _ in range(walk.areas):
        stage = Stage(
            duration_s=duration_s, fade_s=duration_s / 5, gain_db=rng.normal(0, walk.sigma_db)
        )
        if walk.coupling_range_db and scenario.polarization:
            coupling_db = rng.uniform(min(walk.coupling_range_db), max(walk.coupling_range_db))
            stage = stage.replace(
                polarization=scenario.polarization.replace(cross_coupling_db=coupling_db)
            )
        if walk.spread_range_s:
            stage = stage.replace(
                delay_spread_s=np.exp(rng.uniform(*np.log(sorted(walk.spread_range_s))))
            )
        yield stage


def _stages(scenario: Scenario, seed: int) -> tuple[Stage, ...]:
    if scenario.walk:
        return tuple(_areas(scenario, scenario.walk, np.random.default_rng(seed)))
    return scenario.timeline or (Stage(duration_s=1),)


def _fades_s(scenario: Scenario, stages: tuple[Stage, ...]) -> Iterator[float]:
    for index, stage in enumerate(stages):
        before_s = stages[index - 1].duration_s
        fade_s = min(_DEFAULT_FADE_S, before_s / 2) if stage.fade_s is None else stage.fade_s
        if fade_s > before_s and (index or scenario.loop):
            raise refusal("fade_too_long", index=index, fade_s=fade_s, before_s=before_s)
        yield fade_s


def each_setting(scenario: Scenario, seed: int = 0) -> Iterator[Setting]:
    stages = _stages(scenario, seed)
    for index, fade_s in enumerate(list(_fades_s(scenario, stages))):
        yield _setting(scenario, stages[index], fade_s, np.random.default_rng([seed, index]))


def settings_of(scenario: Scenario, seed: int = 0) -> list[Setting]:
    return list(each_setting(scenario, seed))


def stage_settings(scenario: Scenario) -> Iterator[Setting]:
    """Yields a setting for each stage that the user wrote. A walk's first area stands for all."""
    return itertools.islice(each_setting(scenario), len(scenario.timeline or ()) or 1)


def typical_settings(scenario: Scenario, seed: int = 0) -> Iterator[tuple[Setting, int]]:
    """Yields the first of all stages with the same source and ports, and their number.

    That is quick, even for a thousand stages.
    """
    stages, alike = _stages(scenario, seed), defaultdict(list)
    for index, stage in enumerate(stages):
        sources = tuple(getattr(stage, name) for name in PATH_SOURCES)
        alike[sources, None if scenario.walk else stage.polarization].append(index)
    for first, *others in alike.values():
        rng = np.random.default_rng([seed, first])
        yield _setting(scenario, stages[first], 0.0, rng), 1 + len(others)


def is_frozen(scenario: Scenario) -> bool:
    """Tells whether it has paths that would fade, and no Doppler was given for them."""
    return any(
        path.direct_share < 1 and not max_doppler_hz_of(path.keys, 0)
        for setting in stage_settings(scenario)
        if setting.max_doppler_hz is None
        for path in setting.paths
    )
