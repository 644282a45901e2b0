"""SoapySDR and UHD behind one interface."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..base.errors import InputError, RunError, unknown
from ..base.share import with_search_path

# SoapySDR reads this once, when any block first opens a device.
os.environ["SOAPY_SDR_PLUGIN_PATH"] = with_search_path("SOAPY_SDR_PLUGIN_PATH", "soapy")


class Driver:
    """A device's block in one direction. Every setting goes to all its channels."""

    def __init__(self, address: str, transmits: bool, channels: int) -> None:
        self.address, self.channels = address, channels
        kind, _, arguments = address.partition(":")
        self._is_uhd = kind.lower() == "uhd"
        if not self._is_uhd and (kind.lower() != "soapy" or "driver=" not in arguments):
            raise InputError(
                f"the radio's address is {address!r}; give soapy:driver=NAME or uhd:ARGUMENTS"
            )
        try:
            self.block = (_open_uhd if self._is_uhd else _open_soapy)(
                arguments, transmits, channels
            )
        except (RuntimeError, ValueError, LookupError, ImportError) as error:
            raise RunError(
                f"cannot open {address}: {str(error).strip()}; check that the radio is plugged "
                "in and its driver installed"
            ) from None

    @contextmanager
    def _refusals(self, what: str, value: object) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError) as error:
            raise InputError(f"{self.address} refuses {what} {value}: {error}") from None

    def _set(self, what: str, value: Any, for_soapy: str, for_uhd: str) -> None:
        with self._refusals(what, value):
            for channel in range(self.channels):
                if self._is_uhd:
                    getattr(self.block, for_uhd)(value, channel)
                else:
                    getattr(self.block, for_soapy)(channel, value)

    def _check_choice(self, what: str, value: str, choices: Callable[[], list[str]]) -> None:
        if value not in choices():
            raise unknown(what, value, choices())

    def set_rate(self, rate_hz: float) -> float:
        """Returns the rate that the device took."""
        with self._refusals("the sample rate", f"{rate_hz:g}"):
            if self._is_uhd:
                self.block.set_samp_rate(rate_hz)
                return float(self.block.get_samp_rate())
            for channel in range(self.channels):
                self.block.set_sample_rate(channel, rate_hz)
            return float(self.block.get_sample_rate(0))

    def set_frequency(self, frequency_hz: float) -> None:
        block = self.block
        ranges = [block.get_freq_range(0)] if self._is_uhd else block.get_frequency_range(0)
        self._check_range("frequency", frequency_hz, ranges)
        self._set("the frequency", frequency_hz, "set_frequency", "set_center_freq")

    def set_gain(self, gain_db: float) -> None:
        self._check_range("gain", gain_db, [self.block.get_gain_range(0)])
        self._set("the gain", gain_db, "set_gain", "set_gain")

    def _check_range(self, what: str, value: float, ranges: list[Any]) -> None:
        """Drivers move such a value into range without a word, and would transmit there."""
        limits = [
            (r.start(), r.stop()) if self._is_uhd else (r.minimum(), r.maximum()) for r in ranges
        ]
        if limits and not any(lowest <= value <= highest for lowest, highest in limits):
            allowed = " or ".join(f"{lowest:g} to {highest:g}" for lowest, highest in limits)
            raise InputError(f"the {what} is {value:g}; {self.address} takes {allowed}")

    def set_antenna(self, antenna: str) -> None:
        listing = self.block.get_antennas if self._is_uhd else self.block.list_antennas
        self._check_choice("antenna", antenna, lambda: listing(0))
        self._set("the antenna", antenna, "set_antenna", "set_antenna")

    def set_clock_source(self, source: str) -> None:
        block = self.block
        listing = (lambda: block.get_clock_sources(0)) if self._is_uhd else block.list_clock_sources
        self._check_choice("clock source", source, listing)
        with self._refusals("the clock source", source):
            block.set_clock_source(source)

    def align_channels(self) -> None:
        if self._is_uhd and self.channels > 1:
            from gnuradio import uhd

            self.block.set_time_unknown_pps(uhd.time_spec_t(0.0))


def _open_soapy(arguments: str, transmits: bool, channels: int) -> Any:
    from gnuradio import soapy

    make = soapy.sink if transmits else soapy.source
    return make(arguments, "fc32", channels, "", "", [""], [""])


def _open_uhd(arguments: str, transmits: bool, channels: int) -> Any:
    from gnuradio import uhd

    stream = uhd.stream_args(cpu_format="fc32", channels=list(range(channels)))
    return (uhd.usrp_sink if transmits else uhd.usrp_source)(uhd.device_addr_t(arguments), stream)
