"""From the fields of a Fading Channel block in Companion to its scenario."""

import contextlib
from collections.abc import Mapping
from typing import Any

from ..base.errors import InputError, refusal
from ..base.notices import Notice
from ..scenario.overrides import (
    Overridden,
    takes_own_doppler,
    with_motion,
    with_own_keys,
)
from ..scenario.schema import Scenario
from ..scenario.settings import stage_settings
from ..scenario.sources import profiles
from .own_paths import paths_of

AUTOMATIC = "auto"  # As a Doppler shift, this stands for the profile's own.
USUAL_DOPPLER_HZ = 70.0  # A profile without one gets that of the LTE test EVA70.

# The fields that can change while running, which are also the keys of a control message.
CONTROLS = ("max_doppler_hz", "speed_m_s", "gain_db", "snr_db", "cross_coupling_db")
# The others, and the scenario key that each sets.
KEY_OF_FIELD = {
    "normalize": "normalize",
    "signal_power": "signal_power",
    "carrier_hz": "carrier_hz",
    "delay_spread_s": "delay_spread_s",
    "shadowing_db": "shadowing.sigma_db",
    "decorrelation_m": "shadowing.decorrelation_m",
    "correlation": "antennas.correlation",
    "tx_correlation": "antennas.tx_correlation",
    "rx_correlation": "antennas.rx_correlation",
    "carrier_offset_hz": "radio.carrier_offset_hz",
    "carrier_drift_hz_s": "radio.carrier_drift_hz_s",
    "clock_offset_ppm": "radio.clock_offset_ppm",
    "linewidth_hz": "radio.linewidth_hz",
    "iq_gain_db": "radio.iq_gain_db",
    "iq_phase_deg": "radio.iq_phase_deg",
    "dc_db": "radio.dc_db",
    "adc_bits": "radio.adc_bits",
    "backoff_db": "radio.amplifier.backoff_db",
    "snr_bandwidth_hz": "noise.bandwidth_hz",
}


def _by_name(keys: Any) -> dict[str, Any]:
    """Scenario keys may be written in any letter case."""
    if hasattr(keys, "to_dict"):
        keys = keys.to_dict()
    if not isinstance(keys, Mapping):
        raise refusal("keys_not_a_dictionary", keys=keys)
    return {str(name).strip().lower(): value for name, value in keys.items()}


def _value_at(keys: Any, path: list[str]) -> Any:
    for name in path:
        keys = None if keys is None else _by_name(keys).get(name)
    return keys


def _with_value(keys: Any, path: list[str], value: Any) -> dict[str, Any]:
    named, name = _by_name(keys or {}), path[0]
    return {**named, name: _with_value(named.get(name), path[1:], value) if path[1:] else value}


def _with_fields(scenario: Scenario, keys: dict[str, Any], fields: dict[str, Any]) -> Scenario:
    """A field replaces a file's value. Of two values in one block, neither is the plain choice."""
    if "snr_bandwidth_hz" in fields and scenario.noise is None:
        raise refusal("snr_bandwidth_needs_snr")
    if ("shadowing_db" in fields) != ("decorrelation_m" in fields) and not scenario.shadowing:
        raise refusal("shadowing_incomplete")
    merged = scenario.to_dict()
    for field, value in fields.items():
        path = KEY_OF_FIELD[field].split(".")
        if _value_at(keys, path) is not None:
            raise refusal("field_among_keys", key=KEY_OF_FIELD[field])
        merged = _with_value(merged, path, value)
    return Scenario.from_dict(merged) if fields else scenario


def _port_keys(inputs: int, outputs: int, is_polarized: bool) -> dict[str, Any]:
    if is_polarized:
        slants = {"tx_slants_deg": (0, 90)[:inputs], "rx_slants_deg": (0, 90)[:outputs]}
        return {"polarization": slants}
    return {"antennas": {"tx": inputs, "rx": outputs}}


def _automatic_doppler_hz(scenario: Scenario) -> float | None:
    """None leaves the scenario as it is."""
    if scenario.max_doppler_hz is not None or scenario.speed_m_s is not None:
        return None
    if scenario.replay or scenario.imported:
        return None
    if scenario.profile is None:
        moving = scenario.replace(max_doppler_hz=USUAL_DOPPLER_HZ)
        return USUAL_DOPPLER_HZ if takes_own_doppler(moving, stage_settings(moving)) else None
    profile = profiles.load(scenario.profile)
    fades = any(path.spectrum != "static" for path in profile.paths or ())
    return USUAL_DOPPLER_HZ if fades and profile.max_doppler_hz is None else None


def source_of_paths(
    profile: str | None = None,
    file: str | None = None,
    sounding: str | None = None,
    own_paths: Mapping[str, Any] | None = None,
) -> str | dict[str, Any]:
    """Returns the file, or else the scenario key that gives paths."""
    if file is not None:
        return file
    if own_paths is not None:
        return {"paths": paths_of(own_paths)}
    if sounding is not None:
        return {"replay": {"sounding": sounding, "loop": True}}
    return {"profile": profile}


def block_scenario(
    source: str | dict[str, Any],
    ports: tuple[int, int],
    keys: dict[str, Any],
    values: Mapping[str, Any],
) -> Overridden:
    """`source` is from `source_of_paths`. None and 0 ports change nothing."""
    keys = _by_name(keys)
    if isinstance(source, dict) and "paths" in source and "paths" in keys:
        raise refusal("field_among_keys", key="paths")
    given = {name: value for name, value in values.items() if value is not None}
    file_doppler_hz = given.pop("file_doppler_hz", AUTOMATIC)
    replaces_doppler = file_doppler_hz != AUTOMATIC and "speed_m_s" not in given
    if replaces_doppler:
        given["max_doppler_hz"] = file_doppler_hz
    fields = {name: value for name, value in given.items() if name in KEY_OF_FIELD}
    controls = {name: value for name, value in given.items() if name not in fields}
    # A speed among the keys is refused until it has its carrier.
    carrier = {"carrier_hz": fields["carrier_hz"]} if "carrier_hz" in fields else {}
    if isinstance(source, dict):
        is_polarized = "cross_coupling_db" in controls or "polarization" in keys
        port_keys = _port_keys(ports[0] or 1, ports[1] or 1, is_polarized)
        scenario = Scenario.from_dict({**source, **port_keys, **keys, **carrier})
    else:
        scenario = Scenario.load(source).replace(**{**keys, **carrier})
    own_ports = scenario.inputs, scenario.outputs
    if any(count not in (0, own) for count, own in zip(ports, own_ports, strict=True)):
        raise refusal("ports_differ", inputs=scenario.inputs, outputs=scenario.outputs)
    if controls.get("max_doppler_hz") == AUTOMATIC:
        del controls["max_doppler_hz"]
        if doppler_hz := _automatic_doppler_hz(scenario):
            controls["max_doppler_hz"] = doppler_hz
    # A saved flowgraph keeps its channel, so a field leaves the paths' and stages' own values.
    scenario = _with_fields(with_own_keys(scenario, controls), keys, fields)
    if replaces_doppler:  # This one reaches into them from the start, as its slider will later.
        return with_motion(scenario, "max_doppler_hz", file_doppler_hz)
    return Overridden(scenario)


def file_doppler_change(scenario: Scenario, file: str, max_doppler_hz: Any) -> dict[str, Any]:
    """Returns controls that set a file's Doppler shift, or else bring back the file's own."""
    if max_doppler_hz not in (None, AUTOMATIC):
        return {"max_doppler_hz": max_doppler_hz}
    own = Scenario.load(file)
    motion = ("max_doppler_hz", "speed_m_s", "paths", "timeline")
    return {"scenario": scenario.replace(**{name: getattr(own, name) for name in motion})}


def profile_change(
    scenario: Scenario, profile: str, keys: dict[str, Any], max_doppler_hz: Any
) -> dict[str, Any]:
    """Returns controls that switch to a profile, and drop the last one's Doppler."""
    if scenario.speed_m_s is not None:
        return {"profile": profile}
    doppler_hz = _value_at(keys, ["max_doppler_hz"])
    if max_doppler_hz not in (None, AUTOMATIC):
        doppler_hz = max_doppler_hz
    elif max_doppler_hz == AUTOMATIC and doppler_hz is None:
        with contextlib.suppress(InputError):  # the block reports an unknown profile
            doppler_hz = _automatic_doppler_hz(Scenario.from_profile(profile))
    return {"profile": profile, "max_doppler_hz": doppler_hz}


def override_warnings(scenario: Scenario) -> list[Notice]:
    """A saved flowgraph may hold a Doppler shift that nobody chose for its profile."""
    own_hz = profiles.load(scenario.profile).max_doppler_hz if scenario.profile else None
    if own_hz is None or scenario.max_doppler_hz in (None, own_hz):
        return []
    return [
        Notice(
            "profile_doppler_replaced",
            max_doppler_hz=scenario.max_doppler_hz,
            own_hz=own_hz,
            profile=scenario.profile,
        )
    ]
