"""The keys of a change, and the scenario that they make of another."""

from collections.abc import Callable, Mapping
from typing import Any

from ...base import yaml_text
from ...base.errors import refusal, unknown
from ...base.records import flag, text
from ...scenario.interference.keys import read_interference
from ...scenario.overrides import (
    Overridden,
    with_coupling,
    with_delay_spread,
    with_motion,
    with_paths,
    with_profile,
    with_snr,
)
from ...scenario.schema import Scenario, holding_its_files
from .switches import SWITCH_KEYS

# These change the paths of one link, in a channel and in a network alike.
LINK_KEYS = (
    *("gain_db", "max_doppler_hz", "speed_m_s", "profile", "paths", "normalize"),
    *("delay_spread_s", "cross_coupling_db", *SWITCH_KEYS),
)
CHANNEL_KEYS = (*LINK_KEYS, "snr_db", "snr_bandwidth_hz", "interference", "signal_power", "reset")
# These can name files, so a control socket does not take them.
WHOLE_SCENARIO_KEYS = ("scenario", "scenario_file")


def _whole(new: Any) -> Scenario:
    if isinstance(new, str):
        new = yaml_text.parse(new[: yaml_text.MOST_BYTES])
    return new if isinstance(new, Scenario) else Scenario.from_dict(new)


def _from_file(name: Any) -> Scenario:
    return holding_its_files(Scenario.load(text(name, "scenario_file")))


def refuse_unknown(keys: Mapping[str, Any], names: tuple[str, ...]) -> None:
    for name in keys:
        if name not in names:
            raise unknown("control", name, names)


def refuse_files(keys: Mapping[str, Any]) -> None:
    """Whoever can reach a control socket must not get to read the files of the run's user."""
    named = {str(name).strip().lower(): value for name, value in keys.items()}
    for name in WHOLE_SCENARIO_KEYS:
        if name in named:
            raise refusal("change_names_no_file", name=name)
    interferers = read_interference(named.get("interference") or [], "interference")
    if any(each.file is not None for each in interferers or ()):
        raise refusal("change_plays_no_recording")


def asks_for_reset(keys: Mapping[str, Any]) -> bool:
    return bool(flag(keys.get("reset", False), "reset"))


def changed(scenario: Scenario, keys: Mapping[str, Any], is_strict: bool = False) -> Overridden:
    """Applies those of the keys that a scenario holds.

    Only if `is_strict` is a Doppler shift refused that nothing follows. A program may set one now
    for a profile that it switches to later.
    """
    is_strict = is_strict and "profile" not in keys  # A profile may come with any Doppler shift.
    # They apply in this order.
    changes: dict[str, Callable[[Scenario, Any], Overridden]] = {
        "scenario": lambda _, new: Overridden(holding_its_files(_whole(new))),
        "scenario_file": lambda _, name: Overridden(_from_file(name)),
        "profile": with_profile,
        "paths": with_paths,
        "normalize": lambda old, value: Overridden(old.replace(normalize=value)),
        "delay_spread_s": with_delay_spread,
        "max_doppler_hz": lambda old, hz: with_motion(old, "max_doppler_hz", hz, is_strict),
        "speed_m_s": lambda old, speed: with_motion(old, "speed_m_s", speed, is_strict),
        "gain_db": lambda old, gain: Overridden(old.replace(gain_db=gain)),
        "snr_db": with_snr,
        "interference": lambda old, new: Overridden(
            holding_its_files(old.replace(interference=new))
        ),
        "cross_coupling_db": with_coupling,
    }
    refuse_both(keys, "profile", "paths")
    result = Overridden(scenario)
    for name, apply in changes.items():
        result = result.then(apply, keys[name]) if name in keys else result
    return result


def refuse_both(keys: Mapping[str, Any], first: str, second: str) -> None:
    if first in keys and second in keys:
        raise refusal("both_given", given=f"{first} and {second}")
