"""Keys that are valid, but change nothing in the scenario that they stand in.

Each rule yields a key's place, and the code of the reason. carrier_hz is never idle, since it also
tells a reader what the scenario is for.
"""

import dataclasses
import math
from collections.abc import Iterator

from ..base.notices import Notice
from ..base.records import Record
from ..propagation.path_loss import PathLoss
from .antennas import Antennas, Polarization
from .directions.panel import Panel
from .overrides import (
    all_stages_have,
    given_doppler_hz,
    highest_doppler_hz,
    moves_with_doppler,
    takes_doppler,
    takes_own_doppler,
)
from .path import Path
from .schema import Conditions, Scenario, has_recorded_paths, uses_signal_power
from .settings import Setting, stage_settings
from .sources import profiles
from .sources.keys import PATH_SOURCES, source_key

Idle = Iterator[tuple[str, str]]
_MOST_NAMED = 3
_SCALING_KEYS = ("delay_spread_s", "k_factor_db")


def _given(keys: Record | None, place: str, reason: str, *names: str) -> Idle:
    """Yields those of `names` that differ from their defaults."""
    for field in dataclasses.fields(keys) if keys else ():
        if field.name in names and getattr(keys, field.name) != field.default:
            yield place + field.name, reason


def _of_path(path: Path, place: str, is_alone: bool, has_doppler: bool) -> Idle:
    if is_alone:
        yield from _given(path, place, "lone_path_is_normalized", "power_db")
    if path.spectrum != "static" and path.k_factor_db is None:
        yield from _given(path, place, "no_direct_ray", "phase_deg")
    if path.birth_s is None and path.death_s is None:
        yield from _given(path, place, "path_always_there", "ramp_s")
    if not moves_with_doppler(path):
        yield from _given(path, place, "nothing_fades", "max_doppler_hz", "doppler_ratio")
    elif not (has_doppler or path.max_doppler_hz or path.sigma_hz or path.table_hz):
        names = "doppler_ratio", "los_doppler_ratio", "train", "suzuki_cycles"
        yield from _given(path, place, "no_doppler_given", *names)


def _of_polarization(keys: Polarization, place: str, settings: list[Setting]) -> Idle:
    shares = [path.direct_share for each in settings for path in each.paths]
    slants = {slant % 180 for slant in (*keys.tx_slants_deg, *keys.rx_slants_deg)}
    if slants in ({0}, {90}) and not (keys.tx_turning or keys.rx_turning):
        couplings = "cross_coupling_db", "coupling_sigma_db", "direct_coupling_db"
        yield from _given(keys, place, "ports_co_polar", *couplings)
    if min(shares) == 1:
        of_scatter = "cross_coupling_db", "branch_correlation", "transmit_correlation"
        yield from _given(keys, place, "nothing_fades", *of_scatter)
        if keys.direct_coupling_db is None:  # A slow variation would scale that coupling too.
            yield from _given(keys, place, "nothing_fades", "coupling_sigma_db")
    if max(shares) == 0:
        yield from _given(keys, place, "no_direct_ray", "direct_coupling_db")
    if not keys.coupling_sigma_db:
        yield from _given(keys, place, "coupling_is_steady", "coupling_time_s")


def _of_part(part: Conditions, place: str, scenario: Scenario, settings: list[Setting]) -> Idle:
    """`part` is the scenario or one stage, and `settings` are those that it has a say in."""
    has_doppler = any(each.max_doppler_hz is not None for each in settings)
    is_alone = scenario.normalize and len(part.paths or ()) == 1
    for index, path in enumerate(part.paths or ()):
        yield from _of_path(path, f"{place}paths[{index}].", is_alone, has_doppler)
    if all(each.hops for each in settings):
        yield from _given(part, place, "paths_hop", *_SCALING_KEYS)
    if part.arrivals and part.arrivals.phases != "random":
        yield from _given(part.arrivals, f"{place}arrivals.", "no_random_phases", "phase_step_deg")
    if part.arrivals and (part.delay_spread_s or (scenario.walk and scenario.walk.spread_range_s)):
        yield from _given(part.arrivals, f"{place}arrivals.", "spread_is_given", "spread_sigma")
    if part.polarization:
        yield from _of_polarization(part.polarization, f"{place}polarization.", settings)


def _of_stages(scenario: Scenario, settings: list[Setting]) -> Idle:
    # polarization is left out, since `fit` puts the whole run's there to say what the ports are.
    for name in ("bursts", "shadowing", "noise"):
        if all_stages_have(scenario, name):
            yield from _given(scenario, "", "stages_have_their_own", name)
    for name in _SCALING_KEYS:
        if all_stages_have(scenario, name, *PATH_SOURCES):
            yield from _given(scenario, "", "stages_have_their_own", name)
    if all_stages_have(scenario, *PATH_SOURCES) and (source := source_key(scenario)):
        yield source, "stages_have_their_own"
    if scenario.walk and scenario.walk.spread_range_s:
        yield from _given(scenario, "", "areas_draw_their_own", "delay_spread_s")
    if scenario.walk and scenario.walk.coupling_range_db:
        reason = "areas_draw_their_own"
        yield from _given(scenario.polarization, "polarization.", reason, "cross_coupling_db")
    # `fit` gives every stage a fade, so that its timeline is ready to loop.
    is_ready_to_loop = all_stages_have(scenario, "fade_s")
    for index, (stage, setting) in enumerate(zip(scenario.timeline or (), settings, strict=False)):
        place = f"timeline[{index}]."
        yield from _of_part(stage, place, scenario, [setting])
        if index == 0 and not scenario.loop and not is_ready_to_loop:
            yield from _given(stage, place, "no_stage_before", "fade_s")
        if not takes_doppler(setting) and setting.max_doppler_hz:
            yield from _given(stage, place, "doppler_not_taken", "max_doppler_hz", "speed_m_s")


def _of_panel(panel: Panel, place: str, is_level: bool) -> Idle:
    is_upright = not (panel.downtilt_deg or panel.roll_deg)
    if panel.columns == 1:
        yield from _given(panel, place, "one_antenna", "spacing_wavelengths")
    if panel.rows == 1 or (is_level and is_upright and not panel.beams):
        reason = "one_antenna" if panel.rows == 1 else "paths_are_level"
        yield from _given(panel, place, reason, "vertical_spacing_wavelengths")
    if panel.rows == panel.columns == 1 and len(panel.beams or ()) == 1:
        yield from _given(panel, place, "one_antenna", "beams")
    if is_upright and panel.columns == 1 and panel.pattern in ("isotropic", "dipole"):
        yield from _given(panel, place, "same_all_round", "bearing_deg")


def _has_level_paths(scenario: Scenario) -> bool:
    is_level = scenario.scatterers or (scenario.profile and profiles.load(scenario.profile).wifi)
    return bool(is_level and not scenario.timeline)


def _of_antennas(keys: Antennas, settings: list[Setting], is_level: bool) -> Idle:
    place, shares = "antennas.", [path.direct_share for each in settings for path in each.paths]
    has_directions = any(each.link_powers is not None for each in settings)
    if min(shares) == 1 or keys.count("tx") == keys.count("rx") == 1:
        reason = "nothing_fades" if min(shares) == 1 else "one_antenna"
        yield from _given(keys, place, reason, "correlation")
    for end in ("tx", "rx"):
        names = [f"{end}_{key}" for key in ("correlation", "spacing_wavelengths", "los_angle_deg")]
        correlation, spacing, angle = names
        if keys.count(end) == 1:
            yield from _given(keys, place, "one_antenna", *names)
        elif min(shares) == 1:
            yield from _given(keys, place, "nothing_fades", correlation)
            if not (has_directions or getattr(keys, angle)):
                yield from _given(keys, place, "nothing_fades", spacing)
        elif max(shares) == 0:
            yield from _given(keys, place, "no_direct_ray", angle)
        if panel := getattr(keys, f"{end}_panel"):
            yield from _of_panel(panel, f"{place}{end}_panel.", is_level)


def _of_path_loss(keys: PathLoss, scenario: Scenario) -> Idle:
    place = "path_loss."
    if keys.corner_m is None:
        yield from _given(keys, place, "no_corner", "corner_db")
    if not keys.floors:
        yield from _given(keys, place, "no_floors", "floor_steps_db")
    if not keys.penetration_db:
        yield from _given(keys, place, "no_penetration", "storey")
    if scenario.shadowing or all_stages_have(scenario, "shadowing"):
        yield from _given(keys, place, "shadowing_is_given", "sigma_db", "decorrelation_m")
    elif not keys.shadowing_db:
        yield from _given(keys, place, "no_shadowing", "decorrelation_m")


def _of_motion(scenario: Scenario, settings: list[Setting]) -> Idle:
    if not any(each.max_doppler_hz is not None for each in settings):
        yield from _given(scenario, "", "no_doppler_given", "travel")
    given_hz = given_doppler_hz(scenario)
    # An imported file has a warning of its own for any Doppler shift above 0.
    if (scenario.imported and given_hz) or takes_own_doppler(scenario, settings):
        return
    if has_recorded_paths(scenario):
        yield from _given(scenario, "", "channel_is_recorded", "max_doppler_hz", "speed_m_s")
    # An option that has scaled the paths' own values leaves the largest here.
    elif given_hz and not math.isclose(given_hz, highest_doppler_hz(settings)):
        yield from _given(scenario, "", "doppler_not_taken", "max_doppler_hz", "speed_m_s")


def _idle_keys(scenario: Scenario, moves_by_itself: bool) -> Idle:
    settings = list(stage_settings(scenario))
    yield from _of_part(scenario, "", scenario, settings)
    yield from _of_stages(scenario, settings)
    if moves_by_itself:
        yield from _of_motion(scenario, settings)
    if scenario.antennas and not (scenario.imported or scenario.replay):
        yield from _of_antennas(scenario.antennas, settings, _has_level_paths(scenario))
    if scenario.path_loss:
        yield from _of_path_loss(scenario.path_loss, scenario)
    if scenario.radio and scenario.radio.dc_db is None:
        yield from _given(scenario.radio, "radio.", "no_dc", "dc_phase_deg")
    if not uses_signal_power(scenario):
        yield from _given(scenario, "", "no_level_depends_on_it", "signal_power")
    track = scenario.track
    if track and track.course.is_fixed and not (track.whole_delay or scenario.path_loss):
        yield "track", "range_is_fixed"
    if scenario.imported and not scenario.imported.snapshots().last_s:
        yield from _given(scenario.imported, "imported.", "one_snapshot", "loop", "duration_s")


def idle_key_warnings(scenario: Scenario, moves_by_itself: bool = True) -> list[Notice]:
    """Returns a warning for each reason. In a network, the nodes may have given the speed."""
    by_reason: dict[str, list[str]] = {}
    for place, reason in dict(_idle_keys(scenario, moves_by_itself)).items():
        by_reason.setdefault(reason, []).append(place)
    warnings = []
    for reason, places in by_reason.items():
        others = len(places) - _MOST_NAMED
        keys = ", ".join(places[:_MOST_NAMED]) + (f" and {others} more" if others > 0 else "")
        warnings.append(Notice("key_does_nothing", keys=keys, reason=Notice(reason)))
    return warnings
