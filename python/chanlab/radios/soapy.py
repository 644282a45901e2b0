"""Radios through SoapySDR."""

from dataclasses import replace
from typing import Any

from ..base.errors import refusal
from .driver import DRIVER_ERRORS, Driver, Range
from .quirks import B210, OF_SIMULATED_MODEL, OF_SOAPY_DRIVER, Quirks

_SIMULATED = "chanlab_sim"
_IDENTIFYING = ("serial", "uri", "hostname", "addr", "name", "instance", "remote")
_LOCK_SENSORS = ("ref_locked", "clock_locked")


def _ranges(found: list[Any]) -> list[Range]:
    return [(each.minimum(), each.maximum()) for each in found]


class SoapyDriver(Driver):
    def _described_by(self, arguments: dict[str, str]) -> tuple[Quirks, dict[str, str]]:
        if not (name := arguments.get("driver")):  # it would take the first radio that it finds
            raise refusal("no_soapy_driver", address=self.address)
        if name == _SIMULATED:  # any difference in its arguments makes another radio
            quirks = OF_SIMULATED_MODEL.get(arguments.get("model", ""), Quirks())
            return quirks, {"arguments": str(sorted(arguments.items()))}
        quirks = OF_SOAPY_DRIVER.get(name, Quirks())
        if name == "uhd" and arguments.get("type") == "b200":
            quirks = replace(B210, tells_underflows=quirks.tells_underflows)
        return quirks, {key: arguments[key] for key in _IDENTIFYING if key in arguments}

    def _learn_from_device(self) -> None:
        """GNU Radio does not pass a device's own description on to Python."""

    def _open(self, arguments: str, transmits: bool) -> Any:
        from gnuradio import soapy

        make = soapy.sink if transmits else soapy.source
        return make(arguments, "fc32", self.channels, "", "", [""], [""])

    def align_channels(self) -> None:
        """The channels share one stream, so they are aligned already."""

    def _set_rate(self, rate_hz: float) -> float:
        for channel in range(self.channels):
            self.block.set_sample_rate(channel, rate_hz)
        return float(self.block.get_sample_rate(0))

    def rate_ranges(self) -> list[Range]:
        return _ranges(self.block.get_sample_rate_range(0))

    def time_s(self) -> float | None:
        try:
            return 1e-9 * self.block.get_hardware_time() if self.block.has_hardware_time() else None
        except DRIVER_ERRORS:
            return None

    def _bandwidth_ranges(self) -> list[Range]:
        return _ranges(self.block.get_bandwidth_range(0))

    def _set_bandwidth(self, channel: int, bandwidth_hz: float) -> None:
        self.block.set_bandwidth(channel, bandwidth_hz)

    def _bandwidth(self) -> float:
        return float(self.block.get_bandwidth(0))

    def _turn_agc_off(self) -> str:
        if not self.block.has_gain_mode(0):
            return "none"
        was_on = self.block.get_gain_mode(0)
        # Even if it reads as off: a driver may only echo its own last setting.
        for channel in range(self.channels):
            self.block.set_gain_mode(channel, False)
        if any(map(self.block.get_gain_mode, range(self.channels))):
            return "on"
        return "turned off" if was_on else "off"

    def frequency_ranges(self) -> list[Range]:
        return _ranges(self.block.get_frequency_range(0))

    def _set_frequency(self, channel: int, frequency_hz: float) -> None:
        self.block.set_frequency(channel, frequency_hz)

    def _gain_range(self) -> Range:
        gains = self.block.get_gain_range(0)
        return gains.minimum(), gains.maximum()

    def _set_gain(self, channel: int, gain_db: float) -> None:
        self.block.set_gain(channel, gain_db)

    def _antennas(self) -> list[str]:
        return list(self.block.list_antennas(0))

    def _set_antenna(self, channel: int, antenna: str) -> None:
        self.block.set_antenna(channel, antenna)

    def _clock_sources(self) -> list[str]:
        return list(self.block.list_clock_sources())

    def _set_clock_source(self, source: str) -> None:
        self.block.set_clock_source(source)

    def _reference_locks(self) -> list[bool | None]:
        for name in _LOCK_SENSORS:
            if name in self.block.list_sensors():
                return [str(self.block.read_sensor(name)).lower() in ("true", "1")]
        return [None]
