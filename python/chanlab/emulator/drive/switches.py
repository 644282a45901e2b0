"""What a change may switch beside the scenario, and how the engine is told."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import _native
from ...base.errors import InputError, refusal
from ...base.records import flag
from ...scenario.motion import Curve
from ...scenario.schema import KEYED, Scenario, read_signal_power
from ...scenario.settings import each_setting
from ..compile.parts import curve_spec

SWITCH_KEYS = ("bypass", "freeze", "rewind")
_NEVER = 2**60  # No stream reaches this sample.


def _gives_phases(paths: Any) -> bool:
    keys = [name for path in paths or () if isinstance(path, Mapping) for name in path]
    return "phase_deg" in map(str.lower, keys)


def _wire(spec: _native.ChannelSpec, power: float) -> _native.LineSpec:
    """Joins each input to the output of its number. The end with more ports counts round again."""
    fewer = min(spec.inputs, spec.outputs)
    joined = np.arange(spec.outputs)[:, None] % fewer == np.arange(spec.inputs) % fewer
    path, line = _native.PathSpec(), _native.LineSpec()
    path.direct = power**0.5
    line.paths, line.direct_pattern = [path], joined.ravel().astype(complex).tolist()
    line.scatter_pattern = [0.0] * joined.size
    return line


def _bypass(spec: _native.ChannelSpec, power: float) -> None:
    """The paths stay, in silence, so that their fading goes on beneath the wire."""
    lines = spec.lines
    for line in lines:
        line.since, line.until, line.period = _NEVER, _NEVER + 1, 0
        line.gate = curve_spec(Curve(np.zeros(1), np.zeros(1)), 1)
    spec.lines = [*lines, _wire(spec, power)]
    perfect = _native.ChannelSpec()
    for fault in (
        *("noise_amplitude", "interferers", "carrier_offset", "carrier_drift", "linewidth"),
        *("dc", "iq_gain", "iq_angle", "amplifier", "adc_bits"),
    ):
        setattr(spec, fault, getattr(perfect, fault))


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
            self.phase_settings + _gives_phases(keys.get("paths")),
        )

    def reset(self) -> "Switches":
        return Switches(rewinds=self.rewinds + 1, phase_settings=self.phase_settings)

    def apply_to(self, spec: _native.ChannelSpec, scenario: Scenario) -> None:
        spec.is_frozen, spec.rewinds = self.is_frozen, self.rewinds
        spec.phase_settings = self.phase_settings
        if self.is_bypassed:
            _bypass(spec, next(each_setting(scenario, spec.seed)).total_power)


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
