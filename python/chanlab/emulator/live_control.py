"""Changes to a channel that is running."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

from .. import _native
from ..base import yaml_text
from ..base.errors import refusal, unknown, warn_of
from ..base.records import text
from ..scenario.overrides import Overridden, with_coupling, with_motion, with_profile, with_snr
from ..scenario.remarks import normalization_db, warnings_of
from ..scenario.schema import Scenario, holding_its_files
from .compile.channel import channel_spec


def _whole(new: Any) -> Scenario:
    if isinstance(new, str):
        new = yaml_text.parse(new[: yaml_text.MOST_BYTES])
    return new if isinstance(new, Scenario) else Scenario.from_dict(new)


def _from_file(name: Any) -> Scenario:
    return holding_its_files(Scenario.load(text(name, "scenario_file")))


def changed(scenario: Scenario, keys: Mapping[str, Any], is_strict: bool = False) -> Overridden:
    """Only if `is_strict` is a Doppler shift refused that nothing follows.

    A program may set one now for a profile that it switches to later.
    """
    # They apply in this order.
    changes: dict[str, Callable[[Scenario, Any], Overridden]] = {
        "scenario": lambda _, new: Overridden(holding_its_files(_whole(new))),
        "scenario_file": lambda _, name: Overridden(_from_file(name)),
        "profile": with_profile,
        "max_doppler_hz": lambda old, hz: with_motion(old, "max_doppler_hz", hz, is_strict),
        "speed_m_s": lambda old, speed: with_motion(old, "speed_m_s", speed, is_strict),
        "gain_db": lambda old, gain: Overridden(old.replace(gain_db=gain)),
        "snr_db": with_snr,
        "cross_coupling_db": with_coupling,
    }
    for name in keys:
        if name not in changes:
            raise unknown("control", name, changes)
    result = Overridden(scenario)
    for name, apply in changes.items():
        result = result.then(apply, keys[name]) if name in keys else result
    return result


def _fixed_parts(scenario: Scenario) -> dict[str, float]:
    clock_ppm = scenario.radio.clock_offset_ppm if scenario.radio else 0.0
    return {"inputs": scenario.inputs, "outputs": scenario.outputs, "clock_offset_ppm": clock_ppm}


class Controller:
    """Holds the current scenario. It refers to no block, so a block may hold it."""

    def __init__(
        self,
        scenario: Scenario,
        sample_rate_hz: float,
        seed: int,
        update: Callable[[_native.ChannelSpec], None],
    ) -> None:
        self.scenario = scenario
        self._rate_hz, self._seed, self._update = sample_rate_hz, seed, update
        self._lock = threading.Lock()
        self.warnings = warnings_of(scenario, float(sample_rate_hz))

    def change(self, keys: Mapping[str, Any]) -> None:
        """Applies all of the keys, or none."""
        with self._lock:
            scenario, of_change = changed(self.scenario, keys)
            for name, value in _fixed_parts(self.scenario).items():
                if _fixed_parts(scenario)[name] != value:
                    raise refusal("fixed_while_running", name=name, value=value)
            spec = channel_spec(scenario, self._rate_hz, self._seed)
            spec.restarts_time = "scenario" in keys or "scenario_file" in keys
            self._update(spec)
            self.scenario, told = scenario, self.warnings
            self.warnings = [*of_change, *warnings_of(scenario, float(self._rate_hz))]
            warn_of(each for each in self.warnings if each not in told)


class LiveSettings:
    """Each change fades in over 5 ms. A bad value raises InputError and changes nothing."""

    _controller: Controller

    @property
    def _input_level(self) -> _native.LevelReading:
        raise NotImplementedError

    @property
    def scenario(self) -> Scenario:
        """The scenario, with the changes made so far."""
        return self._controller.scenario

    @property
    def signal_power(self) -> float | None:
        """The power that the SNR is against. A keyed one is None until there has been a signal."""
        given = self.scenario.signal_power
        if isinstance(given, str):
            return self._input_level.power or None
        return given or 1.0

    @property
    def normalization_db(self) -> float | None:
        """The gain that `normalize` gave an imported file. Without a file it is None."""
        return normalization_db(self.scenario)

    def set_speed_m_s(self, speed_m_s: float) -> None:
        """Changes the speed. The scenario needs carrier_hz.

        Args:
            speed_m_s: In metres a second.

        Examples:
            >>> emulator.set_scenario(scenario.replace(carrier_hz=900e6))
            >>> emulator.set_speed_m_s(30)
        """
        self._controller.change({"speed_m_s": speed_m_s})

    def set_max_doppler_hz(self, max_doppler_hz: float) -> None:
        """Changes the maximum Doppler shift. The fading goes on from where it is.

        Args:
            max_doppler_hz: In Hz, up to 5% of the sample rate.

        Examples:
            >>> emulator.set_max_doppler_hz(70)
        """
        self._controller.change({"max_doppler_hz": max_doppler_hz})

    def set_gain_db(self, gain_db: float) -> None:
        """Changes the gain on signal and noise alike.

        Args:
            gain_db: In dB. It replaces the scenario's own.

        Examples:
            >>> emulator.set_gain_db(-10)
        """
        self._controller.change({"gain_db": gain_db})

    def set_snr_db(self, snr_db: float | None) -> None:
        """Changes the noise.

        Args:
            snr_db: The mean signal over the noise, in dB. That is in the whole sample rate, unless
                the scenario's noise has bandwidth_hz. None turns the noise off.

        Examples:
            >>> emulator.set_snr_db(15)
        """
        self._controller.change({"snr_db": snr_db})

    def set_cross_coupling_db(self, cross_coupling_db: float) -> None:
        """Changes the coupling between polarisations. The scenario needs polarization.

        Args:
            cross_coupling_db: Cross-polar against co-polar power, in dB.

        Examples:
            >>> dual = chanlab.Emulator(scenario.replace(polarization={}), sample_rate_hz=1e6)
            >>> dual.set_cross_coupling_db(-12)
        """
        self._controller.change({"cross_coupling_db": cross_coupling_db})

    def set_scenario(self, scenario: Scenario) -> None:
        """Changes the whole channel. Its timeline and motion start from now.

        Args:
            scenario: It needs the same numbers of ports, and the same clock offset.

        Examples:
            >>> emulator.set_scenario(chanlab.Scenario.from_profile("ETU", max_doppler_hz=300))
        """
        self._controller.change({"scenario": scenario})
