"""What a receiving and a transmitting radio have in common as blocks."""

import warnings
from typing import Any

from gnuradio import gr

from ..base.errors import InputError, MeasurementWarning
from ..base.quantities import read_bandwidth, read_carrier, read_rate
from ..base.records import decibels, integer, text
from ..radios import sharing
from ..radios.addresses import open_driver
from ..radios.driver import Driver
from ..radios.rates import is_same_rate
from .buffers import bound_buffers

_BUFFER_S = 0.02  # This covers a usual delay of the scheduler.
_FEWEST_BUFFERED = 8192  # GNU Radio gives this many by itself.
_MOST_BUFFERED = 1 << 18  # This bounds the memory at 2 MB.


class Radio(gr.hier_block2):  # type: ignore[misc]
    def __init__(
        self,
        transmits: bool,
        address: str,
        sample_rate_hz: float,
        frequency_hz: float | None,
        antenna: str | None,
        clock_source: str | None,
        channels: int,
        bandwidth_hz: float | None,
    ) -> None:
        frequency_hz = read_carrier(frequency_hz, "the frequency")
        channels = integer(1, 8)(channels, "channels")
        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        if bandwidth_hz is not None:
            bandwidth_hz = read_bandwidth(bandwidth_hz, "bandwidth_hz")
        ports = gr.io_signature(channels, channels, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        super().__init__(type(self).__name__, *(ports if transmits else ports[::-1]))

        self._driver = driver = open_driver(text(address, "address"), transmits, channels)
        if clock_source:
            driver.set_clock_source(clock_source)
        taken_hz = driver.set_rate(rate_hz)
        self.sample_rate_hz = rate_hz if is_same_rate(taken_hz, rate_hz) else taken_hz
        self._frequency_hz: float | None = None
        self.set_frequency_hz(frequency_hz)
        self.bandwidth_hz = driver.set_bandwidth(bandwidth_hz, self.sample_rate_hz)
        if antenna:
            driver.set_antenna(antenna)
        driver.align_channels()

    def _size_buffer_of(self, block: Any, low_latency: bool) -> None:
        if low_latency:
            bound_buffers(block, self.sample_rate_hz)
        else:
            room = max(_FEWEST_BUFFERED, int(_BUFFER_S * self.sample_rate_hz))
            block.set_min_output_buffer(min(_MOST_BUFFERED, room))

    def _finish(self, inner_block: Any) -> None:
        """That block knows when the flowgraph has stopped."""
        self._driver.use.has_stopped = lambda: bool(inner_block.has_stopped)
        sharing.claim(self._driver.use)
        for warning in self._driver.warnings:
            warnings.warn(str(warning), MeasurementWarning, stacklevel=3)

    def set_frequency_hz(self, frequency_hz: float) -> None:
        """Tunes the radio. A value outside its range raises InputError.

        Args:
            frequency_hz: The carrier frequency, in Hz.

        Examples:
            >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
            >>> radio.set_frequency_hz(2.4e9)
        """
        frequency_hz = read_carrier(frequency_hz, "the frequency")
        if frequency_hz != self._frequency_hz:  # its tags would pass for an overflow's
            self._driver.set_frequency(frequency_hz)
        self._frequency_hz = frequency_hz

    def set_gain_db(self, gain_db: float) -> None:
        """Sets the gain. A value outside the radio's range raises InputError.

        Args:
            gain_db: In dB, on the device's own scale.

        Examples:
            >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
            >>> radio.set_gain_db(10)
        """
        gain_db = decibels(gain_db, "the gain")
        self._driver.set_gain(gain_db)
        self.gain_db = gain_db

    def request(self, frequency_hz: float | None = None, gain_db: float | None = None) -> None:
        """Changes settings for a slider: a value that the radio refuses is logged and ignored.

        Args:
            frequency_hz: The carrier frequency in Hz, or None to keep it.
            gain_db: The gain in dB, or None to keep it.

        Examples:
            >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
            >>> radio.request(gain_db=10)
        """
        try:
            if frequency_hz is not None:
                self.set_frequency_hz(frequency_hz)
            if gain_db is not None:
                self.set_gain_db(gain_db)
        except InputError as error:
            gr.logger(type(self).__name__).warn(f"setting ignored: {error}")


def driver_of(radio: Radio) -> Driver:
    return radio._driver
