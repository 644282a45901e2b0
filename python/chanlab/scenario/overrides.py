"""Values that are given beside a scenario: by a command's option, a setter or a message.

Each sets the scenario's own key, which the stages and paths without a value of their own then take.
If none would take it, it reaches into them, and says so.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ..base.arrays import SPEED_OF_LIGHT_M_S
from ..base.errors import InputError, refusal
from ..base.notices import Notice, Option
from .antennas import Polarization
from .path import Path
from .schema import Conditions, Noise, Scenario, Stage, has_recorded_paths
from .settings import Setting, stage_settings
from .sources.keys import PATH_SOURCES
from .spectra import max_doppler_hz_of

# This stands for 0, so that the next change still finds how the paths' own values compare.
_STANDING_HZ = 1e-12
_WIDTH_KEYS = ("max_doppler_hz", "sigma_hz")
_MOTION_KEYS = ("max_doppler_hz", "speed_m_s")


class Overridden(NamedTuple):
    scenario: Scenario
    warnings: tuple[Notice, ...] = ()

    def then(self, override: Callable[..., "Overridden"], *values: Any) -> "Overridden":
        scenario, warnings = override(self.scenario, *values)
        return Overridden(scenario, self.warnings + warnings)


def _replaced(scenario: Scenario, option: str) -> Overridden:
    return Overridden(scenario, (Notice("own_values_replaced", option=Option(option)),))


def _cannot_apply(scenario: Scenario, option: str, reason: str) -> InputError:
    why = Notice("channel_is_recorded" if has_recorded_paths(scenario) else reason)
    return refusal("option_cannot_apply", option=Option(option), reason=why)


def all_stages_have(scenario: Scenario, *names: str) -> bool:
    stages = scenario.timeline or ()
    owners = (any(getattr(stage, name) is not None for name in names) for stage in stages)
    return bool(stages) and all(owners)


def _noise_at(part: Conditions, snr_db: Any) -> dict[str, Any] | None:
    bandwidth_hz = part.noise.bandwidth_hz if part.noise else None
    return None if snr_db is None else {"snr_db": snr_db, "bandwidth_hz": bandwidth_hz}


def _coupled(part: Conditions, level_db: Any) -> Polarization:
    if part.polarization is None:
        raise refusal("coupling_needs_polarization")
    return part.polarization.replace(cross_coupling_db=level_db)


def with_own_keys(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """Sets only the scenario's own keys. `values` may also hold snr_db and cross_coupling_db."""
    keys = dict(values)
    if "speed_m_s" in keys:
        keys["max_doppler_hz"] = None
    elif "max_doppler_hz" in keys:
        keys["speed_m_s"] = None
    if "snr_db" in keys:
        keys["noise"] = _noise_at(scenario, keys.pop("snr_db"))
    if "cross_coupling_db" in keys:
        keys["polarization"] = _coupled(scenario, keys.pop("cross_coupling_db"))
    return scenario.replace(**keys)


def moves_with_doppler(path: Path) -> bool:
    """Tells whether its maximum Doppler shift, wherever that comes from, changes it at all."""
    return path.spectrum != "static" or any(
        (path.los_doppler_ratio, path.train, path.phase_step_deg)
    )


def takes_doppler(setting: Setting) -> bool:
    """Tells whether anything follows the Doppler shift or the speed of a stage."""
    return setting.shadowing is not None or any(
        moves_with_doppler(path.keys)
        and max_doppler_hz_of(path.keys, 1) != max_doppler_hz_of(path.keys, 0)
        for path in setting.paths
    )


def takes_own_doppler(scenario: Scenario, settings: Iterable[Setting]) -> bool:
    """Tells whether anything follows the scenario's own Doppler shift or speed."""
    stages = scenario.timeline or (Stage(duration_s=1),)
    return scenario.walk is not None or any(
        stage.max_doppler_hz is None and stage.speed_m_s is None and takes_doppler(setting)
        for stage, setting in zip(stages, settings, strict=False)
    )


def given_doppler_hz(scenario: Scenario) -> float:
    of_speed_hz = (scenario.speed_m_s or 0) * (scenario.carrier_hz or 0) / SPEED_OF_LIGHT_M_S
    return scenario.max_doppler_hz or of_speed_hz


def highest_doppler_hz(settings: Iterable[Setting]) -> float:
    """Returns the width of the widest spectrum. If nothing fades, that is the largest shift."""
    paths = [(path.keys, each.max_doppler_hz or 0) for each in settings for path in each.paths]
    widths = (max_doppler_hz_of(path, hz) for path, hz in paths if moves_with_doppler(path))
    shifts = (abs(path.doppler_shift_hz + (path.los_doppler_hz or 0)) for path, _ in paths)
    return max(widths, default=0) or max(shifts)


def _times(keys: Path | Conditions, names: tuple[str, ...], factor: float | None) -> dict[str, Any]:
    """A factor of None removes the values."""
    given = {name: value for name in names if (value := getattr(keys, name)) is not None}
    return {name: factor and value * factor for name, value in given.items()}


def _scaled_path(path: Path, factor: float | None) -> Path:
    if factor is None:
        return path.replace(**_times(path, _WIDTH_KEYS, None))
    table_hz = path.table_hz and [(hz * factor, density) for hz, density in path.table_hz]
    names = *_WIDTH_KEYS, "los_doppler_hz", "doppler_shift_hz"
    return path.replace(table_hz=table_hz, **_times(path, names, factor))


def _with_scaled_doppler(scenario: Scenario, factor: float | None) -> Scenario:
    def paths_of(part: Conditions) -> list[Path] | None:
        return [_scaled_path(path, factor) for path in part.paths or ()] or None

    stages = [
        stage.replace(paths=paths_of(stage), **_times(stage, _MOTION_KEYS, factor))
        for stage in scenario.timeline or ()
    ]
    return scenario.replace(paths=paths_of(scenario), timeline=stages or None)


def with_motion(scenario: Scenario, option: str, value: Any, is_strict: bool = True) -> Overridden:
    """Sets max_doppler_hz or speed_m_s. Unless `is_strict`, a channel that cannot move takes it."""
    new = with_own_keys(scenario, {option: value})
    if new.walk and new.max_doppler_hz and new.carrier_hz:  # Its areas pass by at a speed.
        speed_m_s = new.max_doppler_hz * SPEED_OF_LIGHT_M_S / new.carrier_hz
        new = with_own_keys(scenario, {"speed_m_s": speed_m_s})
    if value is None or takes_own_doppler(new, stage_settings(new)):
        return Overridden(new)
    wanted_hz = given_doppler_hz(new)
    if highest_hz := highest_doppler_hz(stage_settings(new)):
        scaled = _with_scaled_doppler(new, max(wanted_hz, _STANDING_HZ) / highest_hz)
        return Overridden(scaled, (Notice("own_dopplers_scaled", option=Option(option)),))
    freed = _with_scaled_doppler(new, None)
    if takes_own_doppler(freed, stage_settings(freed)):
        return _replaced(freed, option)
    if is_strict and (wanted_hz or has_recorded_paths(scenario)):
        raise _cannot_apply(scenario, option, "no_path_fades")
    return Overridden(new)


def _can_spread(setting: Setting) -> bool:
    return not setting.hops and len({path.keys.delay_s for path in setting.paths}) > 1


def with_delay_spread(scenario: Scenario, spread_s: float | None) -> Overridden:
    """With None the paths have their own delays again."""
    new = scenario.replace(delay_spread_s=spread_s)
    if spread_s is None:
        return Overridden(new)
    if not any(map(_can_spread, stage_settings(scenario))):
        raise _cannot_apply(scenario, "delay_spread_s", "delays_are_fixed")
    if new.walk and new.walk.spread_range_s:
        return _replaced(new.replace(walk=new.walk.replace(spread_range_s=None)), "delay_spread_s")
    if not all_stages_have(scenario, "delay_spread_s", *PATH_SOURCES):
        return Overridden(new)
    stages = [
        stage.replace(delay_spread_s=spread_s) if _can_spread(setting) else stage
        for stage, setting in zip(scenario.timeline or (), stage_settings(scenario), strict=True)
    ]
    return _replaced(scenario.replace(timeline=stages, delay_spread_s=None), "delay_spread_s")


def at_point(scenario: Scenario, doppler_hz: float | None, spread_s: float | None) -> Overridden:
    """Sets whichever of the maximum Doppler shift and the delay spread is given."""
    result = Overridden(scenario)
    if doppler_hz is not None:
        result = result.then(with_motion, "max_doppler_hz", doppler_hz)
    return result if spread_s is None else result.then(with_delay_spread, spread_s)


def with_snr(scenario: Scenario, snr_db: float | None) -> Overridden:
    """Each noise keeps its bandwidth. None turns the noise off."""
    if not all_stages_have(scenario, "noise"):
        return Overridden(with_own_keys(scenario, {"snr_db": snr_db}))
    stages = [stage.replace(noise=_noise_at(stage, snr_db)) for stage in scenario.timeline or ()]
    return _replaced(scenario.replace(noise=None, timeline=stages), "snr_db")


def with_snr_bandwidth(scenario: Scenario, bandwidth_hz: float, keep: bool = False) -> Scenario:
    """Sets the bandwidth of each SNR, the stages' too.

    With `keep`, only for those that have no bandwidth.
    """

    def noise_of(part: Conditions) -> Noise | None:
        noise = part.noise
        if noise is None or noise.budget or (keep and noise.bandwidth_hz):
            return noise
        return noise.replace(bandwidth_hz=bandwidth_hz)

    stages = [stage.replace(noise=noise_of(stage)) for stage in scenario.timeline or ()]
    return scenario.replace(noise=noise_of(scenario), timeline=stages or None)


def with_coupling(scenario: Scenario, level_db: Any) -> Overridden:
    if all_stages_have(scenario, "polarization"):
        stages = [
            stage.replace(polarization=_coupled(stage, level_db))
            for stage in scenario.timeline or ()
        ]
        return _replaced(scenario.replace(timeline=stages), "cross_coupling_db")
    new = with_own_keys(scenario, {"cross_coupling_db": level_db})
    if new.walk and new.walk.coupling_range_db:
        walk = new.walk.replace(coupling_range_db=None)
        return _replaced(new.replace(walk=walk), "cross_coupling_db")
    return Overridden(new)


def _with_source(scenario: Scenario, source: str, value: Any) -> Overridden:
    no_paths = dict.fromkeys(PATH_SOURCES)
    new = scenario.replace(**{**no_paths, source: value})
    if all_stages_have(scenario, *PATH_SOURCES):
        stages = [stage.replace(**no_paths) for stage in scenario.timeline or ()]
        return _replaced(new.replace(timeline=stages), source)
    return Overridden(new)


def with_profile(scenario: Scenario, name: Any) -> Overridden:
    return _with_source(scenario, "profile", name)


def with_paths(scenario: Scenario, paths: Any) -> Overridden:
    """Their delays are meant as they are, so a delay spread from before no longer scales them."""
    return _with_source(scenario, "paths", paths).then(with_delay_spread, None)
