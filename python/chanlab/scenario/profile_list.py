"""Describes the standard profiles."""

from typing import Any

from ..base.delay_moments import delay_moments
from .schema import Scenario
from .settings import delays_and_powers, settings_of
from .sources import profiles as standard_profiles

_ANGLE_NAMES = ("aod_deg", "aoa_deg", "zod_deg", "zoa_deg")  # as 3GPP abbreviates them


def profiles() -> list[str]:
    """Returns the names of the standard profiles and presets, which `Scenario.from_profile` takes.

    Examples:
        >>> [name for name in chanlab.profiles() if name.startswith("ITU_Veh")]
        ['ITU_VehA', 'ITU_VehB']
    """
    return standard_profiles.names()


def describe(name: str) -> dict[str, Any]:
    name = standard_profiles.read_name(name)
    profile, (setting,) = standard_profiles.load(name), settings_of(Scenario.from_profile(name))
    delays_s, powers = delays_and_powers(setting.paths)
    paths = [
        {"delay_s": 0.0, "power_db": 0.0, "spectrum": "jakes", **path.keys.to_dict()}
        for path in setting.paths
    ]
    if profile.clustered:
        for path, angles in zip(paths, profile.clustered.angles_deg, strict=True):
            path.pop("los_doppler_ratio", None)  # it follows from the direction of travel
            path |= {"spectrum": "waves", **dict(zip(_ANGLE_NAMES, angles, strict=True))}
    return {
        "name": name,
        "standard": profile.standard,
        "note": profile.note,
        "max_doppler_hz": profile.max_doppler_hz,
        "rms_delay_spread_s": delay_moments(delays_s, powers)[1],
        "paths": paths,
    }


def describe_all() -> dict[str, list[dict[str, Any]]]:
    return {
        kind: list(map(describe, standard_profiles.names(kind))) for kind in ("profiles", "presets")
    }
