"""Radios through SoapySDR."""

import os
from typing import Any

from ..base.errors import InputError
from ..base.share import with_search_path
from .driver import Driver, Range

# SoapySDR reads this once, when any block first opens a device.
os.environ["SOAPY_SDR_PLUGIN_PATH"] = with_search_path("SOAPY_SDR_PLUGIN_PATH", "soapy")


class SoapyDriver(Driver):
    def _open(self, arguments: str, transmits: bool) -> Any:
        if "driver=" not in arguments:  # it would take the first radio that it finds
            raise InputError(f"the radio's address is {self.address!r}; give soapy:driver=NAME")
        from gnuradio import soapy

        make = soapy.sink if transmits else soapy.source
        return make(arguments, "fc32", self.channels, "", "", [""], [""])

    def align_channels(self) -> None:
        """The channels share one stream, so they are aligned already."""

    def _set_rate(self, rate_hz: float) -> float:
        for channel in range(self.channels):
            self.block.set_sample_rate(channel, rate_hz)
        return float(self.block.get_sample_rate(0))

    def _frequency_ranges(self) -> list[Range]:
        return [(each.minimum(), each.maximum()) for each in self.block.get_frequency_range(0)]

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
