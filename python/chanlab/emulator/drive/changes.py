"""The keys of a change, and the scenario that they make of another."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from ...base import yaml_text
from ...base.errors import refusal, unknown
from ...base.notices import Notice
from ...base.records import decibels, flag, text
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
from .switches import SWITCH_KEYS, gives_phases

# These change the paths of one link, in a channel and in a network alike.
LINK_KEYS = (
    *("gain_db", "max_doppler_hz", "speed_m_s", "profile", "paths", "normalize"),
    *("delay_spread_s", "cross_coupling_db", *SWITCH_KEYS),
)
CHANNEL_KEYS = (
    *LINK_KEYS,
    "snr_db",
    "noise_db",
    "snr_bandwidth_hz",
    "interference",
    "signal_power",
    "reset",
)
# These can name files, so a control socket does not take them.
WHOLE_SCENARIO_KEYS = ("scenario", "scenario_file")


def _whole(new: Any) -> Scenario:
    if isinstance(new, str):
        new = yaml_text.parse(new[: yaml_text.MOST_BYTES])
    return new if isinstance(new, Scenario) else Scenario.from_dict(new)


def _from_file(name: Any) -> Scenario:
    return holding_its_files(Scenario.load(text(name, "scenario_file")))


def _with_paths_in_phase(old: Scenario, paths: Any) -> Overridden:
    """Unless the list gives phases, each direct ray keeps that of the one that had its place."""
    new, warnings = with_paths(old, paths)
    kept = list(new.paths or ())
    for index, before in enumerate(() if gives_phases(paths) else (old.paths or ())[: len(kept)]):
        if kept[index].spectrum == "static" or kept[index].k_factor_db is not None:
            kept[index] = kept[index].replace(phase_deg=kept[index].phase_deg or before.phase_deg)
    return Overridden(new.replace(paths=kept or None), warnings)


def new_remarks(
    after: Iterable[Notice], before: Collection[Notice], keys: Mapping[str, Any], is_strict: bool
) -> list[Notice]:
    """A socket cannot remove a key, so it is told only of its own keys that do nothing."""

    def is_told(notice: Notice) -> bool:
        if not is_strict or notice.code != "key_does_nothing":
            return True
        return any(name in notice.values["keys"] for name in keys)

    return [notice for notice in after if notice not in before and is_told(notice)]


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


def optional_db(keys: Mapping[str, Any], name: str) -> float | None:
    return None if keys[name] is None else float(decibels(keys[name], name))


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
        "paths": _with_paths_in_phase,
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
    refuse_both(keys, "snr_db", "noise_db")
    result = Overridden(scenario)
    for name, apply in changes.items():
        result = result.then(apply, keys[name]) if name in keys else result
    return result


def refuse_both(keys: Mapping[str, Any], first: str, second: str) -> None:
    if first in keys and second in keys:
        raise refusal("both_given", given=f"{first} and {second}")
