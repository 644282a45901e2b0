"""What a change may switch beside the scenario, and how the engine is told."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ... import _native
from ...base.errors import InputError, refusal
from ...base.records import flag
from ...scenario.schema import KEYED, read_signal_power

SWITCH_KEYS = ("bypass", "freeze", "rewind")


def gives_phases(paths: Any) -> bool:
    keys = [name for path in paths or () if isinstance(path, Mapping) for name in path]
    return "phase_deg" in (str(name).strip().lower() for name in keys)


@dataclass(frozen=True)
class Switches:
    """The engine acts once whenever one of the two counts changes."""

    is_bypassed: bool = False
    is_frozen: bool = False
    rewinds: int = 0
    phase_settings: int = 0

    def changed(self, keys: Mapping[str, Any]) -> "Switches":
        return Switches(
            flag(keys.get("bypass", self.is_bypassed), "bypass"),
            flag(keys.get("freeze", self.is_frozen), "freeze"),
            self.rewinds + flag(keys.get("rewind", False), "rewind"),
            self.phase_settings + gives_phases(keys.get("paths")),
        )

    def reset(self) -> "Switches":
        return Switches(rewinds=self.rewinds + 1, phase_settings=self.phase_settings)

    def apply_to(self, spec: _native.ChannelSpec) -> None:
        """A bypass is compiled into the spec, so it is not among these."""
        spec.is_frozen, spec.rewinds = self.is_frozen, self.rewinds
        spec.phase_settings = self.phase_settings


@dataclass(frozen=True)
class InputPower:
    """The power that an input is taken to have: a number, keyed, or None for 1."""

    given: float | str | None
    is_held: bool = False
    measurements: int = 0

    def changed(self, value: Any) -> "InputPower":
        word = value.strip().lower() if isinstance(value, str) else None
        if word == "hold":
            return dataclasses.replace(self, is_held=True)
        if word in ("measure", KEYED):
            return InputPower(KEYED, False, self.measurements + 1)
        try:
            return InputPower(read_signal_power(value, "signal_power"), False, self.measurements)
        except InputError:
            raise refusal("bad_power_change", value=value) from None

    def reset_to(self, first: "InputPower") -> "InputPower":
        return InputPower(first.given, False, self.measurements + 1)

    def apply_to(self, level: _native.LevelSpec) -> None:
        level.holds, level.measurements = self.is_held, self.measurements
