"""The state of one running channel, and the changes to it."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ... import _native
from ...base.errors import refusal, warn_of
from ...base.notices import Notice
from ...base.records import positive
from ...scenario.overrides import with_snr_bandwidth
from ...scenario.remarks import warnings_of
from ...scenario.schema import Scenario, uses_signal_power
from ..compile.channel import channel_spec
from ..link_view import ChannelState, LinkView
from .changes import CHANNEL_KEYS, WHOLE_SCENARIO_KEYS, asks_for_reset, changed, refuse_unknown
from .schedule import Schedule, Step
from .switches import InputPower, Switches
from .watch import Place, Watch

# With a radio only the watching thread posts changes, so this many must last until it is back.
_MOST_POSTED = 64


@dataclass(frozen=True)
class RunningChannel:
    scenario: Scenario
    power: InputPower
    remarks: list[Notice]
    snr_bandwidth_hz: float | None  # An SNR that is switched on again gets this.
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
    spec, and `power_ratio` is that of the engine's samples to the real ones.
    """

    def __init__(
        self,
        scenario: Scenario,
        sample_rate_hz: float,
        seed: int,
        engine: _native.Channel,
        *,
        compile_spec: Callable[[Scenario], _native.ChannelSpec] | None = None,
        headroom_db: float = 0.0,
        snr_bandwidth_hz: float | None = None,
        power_ratio: float = 1.0,
    ) -> None:
        self._rate_hz = rate_hz = float(sample_rate_hz)
        self._headroom_db = headroom_db
        self._compile = compile_spec or (lambda each: channel_spec(each, rate_hz, seed))
        self.warnings = warnings_of(scenario, rate_hz)
        power = InputPower(scenario.signal_power)
        first = RunningChannel(scenario, power, self.warnings, snr_bandwidth_hz)
        self.schedule = Schedule(engine, rate_hz, first, lambda state: state.spec, _MOST_POSTED)
        ends = [(scenario.inputs, 0.0)], [(scenario.outputs, 0.0)]
        self._watch = Watch(self.schedule, *ends, power_ratio)

    @property
    def scenario(self) -> Scenario:
        return self.schedule.state.scenario

    def step(
        self, keys: Mapping[str, Any], is_strict: bool, old: RunningChannel
    ) -> Step[RunningChannel]:
        base, switches, power = old, old.switches, old.power
        if asks_for_reset(keys):
            base = self.schedule.first_state
            switches, power = switches.reset(), power.reset_to(base.power)
        scenario, of_change = changed(base.scenario, keys, is_strict)
        _refuse_fixed_parts(old.scenario, scenario)
        is_whole = any(name in keys for name in WHOLE_SCENARIO_KEYS)
        if is_whole:
            power = InputPower(scenario.signal_power, False, power.measurements)
        if "signal_power" in keys:
            power = power.changed(keys["signal_power"])
            scenario = scenario.replace(signal_power=power.given)
        bandwidth_hz = None if is_whole else base.snr_bandwidth_hz
        if is_given := "snr_bandwidth_hz" in keys:
            bandwidth_hz = positive(1e12)(keys["snr_bandwidth_hz"], "snr_bandwidth_hz")
        if bandwidth_hz:
            scenario = with_snr_bandwidth(scenario, bandwidth_hz, keep=not is_given)

        lowered = scenario.replace(gain_db=scenario.gain_db - self._headroom_db)
        spec, switches = self._compile(lowered), switches.changed(keys)
        spec.restarts_time = is_whole
        switches.apply_to(spec, lowered)
        power.apply_to(spec.level)
        remarks = [*of_change, *warnings_of(without_idle_power(scenario), self._rate_hz)]
        new = RunningChannel(scenario, power, remarks, bandwidth_hz, switches, spec)
        return Step(new, [each for each in remarks if each not in old.remarks])

    def change_now(self, keys: Mapping[str, Any]) -> list[Notice]:
        """Applies all of the keys, or none, and returns the new warnings."""
        refuse_unknown(keys, (*CHANNEL_KEYS, *WHOLE_SCENARIO_KEYS))
        return self.schedule.change_now(keys, functools.partial(self.step, keys, False))

    def change(self, keys: Mapping[str, Any]) -> None:
        warn_of(self.change_now(keys))

    def view(self, name: str) -> LinkView:
        return self._watch.view(name, Place(0, 0, 0), RunningChannel.shown, self.change_now)
