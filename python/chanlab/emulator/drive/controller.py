"""The state of one running channel, and the changes to it."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ... import _native
from ...base.arrays import to_db
from ...base.errors import refusal, warn_of
from ...base.notices import Notice
from ...base.records import positive
from ...scenario.overrides import with_snr, with_snr_bandwidth
from ...scenario.remarks import warnings_of
from ...scenario.schema import Scenario, uses_signal_power
from ..compile.channel import channel_spec
from ..link_view import ChannelState, LinkView
from .changes import (
    CHANNEL_KEYS,
    WHOLE_SCENARIO_KEYS,
    asks_for_reset,
    changed,
    new_remarks,
    optional_db,
    refuse_unknown,
)
from .schedule import Schedule, Step
from .switches import InputPower, Switches
from .watch import End, Place, Watch

# With a radio only the watching thread posts changes, so this many must last until it is back.
_MOST_POSTED = 64


@dataclass(frozen=True)
class RunningChannel:
    scenario: Scenario
    power: InputPower
    remarks: list[Notice]
    snr_bandwidth_hz: float | None  # An SNR that is switched on again gets this.
    noise_db: float | None = None  # With this, the SNR follows the paths and the noise stays.
    switches: Switches = Switches()
    spec: _native.ChannelSpec | None = None  # The engine was given the first one already.

    def shown(self) -> ChannelState:
        return ChannelState(self.scenario, self.switches.is_bypassed, self.switches.is_frozen)


def without_idle_power(scenario: Scenario) -> Scenario:
    """A power that nothing uses yet deserves no warning where noise may come at any time."""
    return scenario if uses_signal_power(scenario) else scenario.replace(signal_power=None)


def _refuse_fixed_parts(old: Scenario, new: Scenario) -> None:
    def fixed_parts(scenario: Scenario) -> dict[str, float]:
        ppm = scenario.radio.clock_offset_ppm if scenario.radio else 0.0
        return {"inputs": scenario.inputs, "outputs": scenario.outputs, "clock_offset_ppm": ppm}

    for name, value in fixed_parts(old).items():
        if fixed_parts(new)[name] != value:
            raise refusal("fixed_while_running", name=name, value=value)


class Controller:
    """It refers to no block, so a block may hold it.

    The keywords are for a run. Its headroom stays on top of any gain. Audio has its own way to a
    spec, and `are_real` says whether the input and the output are only the real parts.
    """

    def __init__(
        self,
        scenario: Scenario,
        sample_rate_hz: float,
        seed: int,
        engine: _native.Channel,
        *,
        compile_spec: Callable[[Scenario, bool], _native.ChannelSpec] | None = None,
        headroom_db: float = 0.0,
        snr_bandwidth_hz: float | None = None,
        are_real: tuple[bool, bool] = (False, False),
        name: str = "channel",
    ) -> None:
        self._rate_hz = rate_hz = float(sample_rate_hz)
        self._seed, self._headroom_db, self.name = seed, headroom_db, name
        self._compile = compile_spec or (
            lambda each, is_bypassed: channel_spec(each, rate_hz, seed, is_bypassed)
        )
        self.warnings = warnings_of(scenario, rate_hz)
        power = InputPower(scenario.signal_power)
        first = RunningChannel(scenario, power, self.warnings, snr_bandwidth_hz)
        self.schedule = Schedule(engine, rate_hz, first, lambda state: state.spec, _MOST_POSTED)
        inputs, outputs = (
            End(scenario.inputs, 0, are_real[0]),
            End(scenario.outputs, 0, are_real[1]),
        )
        self._watch = Watch(self.schedule, [inputs], [outputs])

    @property
    def scenario(self) -> Scenario:
        return self.schedule.state.scenario

    def _with_steady_noise(self, scenario: Scenario, noise_db: float | None) -> Scenario:
        """Sets the SNR that puts the noise at this level against the input's power."""
        if noise_db is None:
            return with_snr(scenario, None).scenario
        at_0_db = scenario.replace(signal_power=None, noise={"snr_db": 0})
        amplitude = channel_spec(at_0_db, self._rate_hz, self._seed).noise_amplitude.values[0]
        return with_snr(scenario, float(to_db(amplitude**2)) - noise_db).scenario

    def _with_noise_keys(self, old: RunningChannel, keys: Mapping[str, Any]) -> RunningChannel:
        scenario, bandwidth_hz = old.scenario, old.snr_bandwidth_hz
        noise_db = None if "snr_db" in keys else old.noise_db
        if "noise_db" in keys:
            noise_db = optional_db(keys, "noise_db")
        if "noise_db" in keys or noise_db is not None:
            scenario = self._with_steady_noise(scenario, noise_db)
        if is_given := "snr_bandwidth_hz" in keys:
            bandwidth_hz = positive(1e12)(keys["snr_bandwidth_hz"], "snr_bandwidth_hz")
        if bandwidth_hz:
            scenario = with_snr_bandwidth(scenario, bandwidth_hz, keep=not is_given)
        return replace(old, scenario=scenario, snr_bandwidth_hz=bandwidth_hz, noise_db=noise_db)

    def step(
        self, keys: Mapping[str, Any], is_strict: bool, old: RunningChannel
    ) -> Step[RunningChannel]:
        new = old
        if asks_for_reset(keys):
            first = self.schedule.first_state
            new = replace(
                first, switches=old.switches.reset(), power=old.power.reset_to(first.power)
            )
        scenario, of_change = changed(new.scenario, keys, is_strict)
        _refuse_fixed_parts(old.scenario, scenario)
        if is_whole := any(name in keys for name in WHOLE_SCENARIO_KEYS):
            power = InputPower(scenario.signal_power, False, new.power.measurements)
            new = replace(new, power=power, snr_bandwidth_hz=None, noise_db=None)
        if "signal_power" in keys:
            new = replace(new, power=new.power.changed(keys["signal_power"]))
            scenario = scenario.replace(signal_power=new.power.given)
        new = replace(new, scenario=scenario, switches=new.switches.changed(keys))
        new = self._with_noise_keys(new, keys)

        lowered = new.scenario.replace(gain_db=scenario.gain_db - self._headroom_db)
        spec = self._compile(lowered, new.switches.is_bypassed)
        spec.restarts_time = is_whole
        new.switches.apply_to(spec)
        new.power.apply_to(spec.level)
        remarks = [*of_change, *warnings_of(without_idle_power(new.scenario), self._rate_hz)]
        told = new_remarks(remarks, old.remarks, keys, is_strict)
        return Step(replace(new, remarks=remarks, spec=spec), told, [self.name])

    def change_now(self, keys: Mapping[str, Any]) -> list[Notice]:
        """Applies all of the keys, or none, and returns the new warnings."""
        refuse_unknown(keys, (*CHANNEL_KEYS, *WHOLE_SCENARIO_KEYS))
        return self.schedule.change_now(keys, functools.partial(self.step, keys, False))

    def change(self, keys: Mapping[str, Any]) -> None:
        warn_of(self.change_now(keys))

    def view(self) -> LinkView:
        return self._watch.view(self.name, Place(0, 0, 0), RunningChannel.shown, self.change_now)
