"""Radios as blocks, which count their overflows and clipping."""

from typing import Any

from gnuradio import gr

from .. import _native
from ..base.arrays import to_db
from ..base.errors import InputError
from ..base.quantities import read_carrier, read_rate
from ..base.records import decibels, integer, text
from ..radios.addresses import open_driver
from .buffers import bound_buffers


class _Radio(gr.hier_block2):  # type: ignore[misc]
    _transmits: bool

    def __init__(
        self,
        address: str,
        sample_rate_hz: float,
        frequency_hz: float | None,
        gain_db: float | None = None,
        *,
        antenna: str | None = None,
        clock_source: str | None = None,
        channels: int = 1,
        low_latency: bool = False,
    ) -> None:
        if self._transmits and (frequency_hz is None or gain_db is None):
            raise InputError(
                f"nothing is sent to {address} without a frequency and a gain; give both"
            )
        frequency_hz = read_carrier(frequency_hz, "the frequency")
        channels = integer(1, 8)(channels, "channels")
        ports = gr.io_signature(channels, channels, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        super().__init__(type(self).__name__, *(ports if self._transmits else ports[::-1]))

        rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        self._driver = driver = open_driver(text(address, "address"), self._transmits, channels)
        if clock_source:
            driver.set_clock_source(clock_source)
        self.sample_rate_hz = driver.set_rate(rate_hz)
        self.set_frequency_hz(frequency_hz)
        if gain_db is not None:
            self.set_gain_db(gain_db)
        if antenna:
            driver.set_antenna(antenna)
        driver.align_channels()

        self._monitors: list[Any] = [
            _native.stream_monitor(self.sample_rate_hz) for _ in range(channels)
        ]
        self._connect()
        for block in self._monitors if self._transmits else [driver.block]:
            if low_latency:
                bound_buffers(block, self.sample_rate_hz)
            else:  # room for a pause downstream
                block.set_min_output_buffer(
                    int(min(1 << 18, max(8192, 0.02 * self.sample_rate_hz)))
                )

    def _connect(self) -> None:
        device = self._driver.block
        for channel, monitor in enumerate(self._monitors):
            if self._transmits:
                self.connect((self, channel), monitor, (device, channel))
            else:
                self.connect((device, channel), (self, channel))
                self.connect((device, channel), monitor)
        if self._transmits and self._driver.underflow_port:
            self.msg_connect(device, self._driver.underflow_port, self._monitors[0], "async_msgs")

    def set_frequency_hz(self, frequency_hz: float) -> None:
        """Tunes the radio. A value outside its range raises InputError.

        Args:
            frequency_hz: The carrier frequency, in Hz.

        Example:
            >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
            >>> radio.set_frequency_hz(2.4e9)
        """
        self._driver.set_frequency(read_carrier(frequency_hz, "the frequency"))

    def set_gain_db(self, gain_db: float) -> None:
        """Sets the gain. A value outside the radio's range raises InputError.

        Args:
            gain_db: In dB, on the device's own scale.

        Example:
            >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
            >>> radio.set_gain_db(10)
        """
        self._driver.set_gain(decibels(gain_db, "the gain"))

    def request(self, frequency_hz: float | None = None, gain_db: float | None = None) -> None:
        """Changes settings for a slider: a value that the radio refuses is logged and ignored.

        Args:
            frequency_hz: The carrier frequency in Hz, or None to keep it.
            gain_db: The gain in dB, or None to keep it.

        Example:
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

    def status(self) -> dict[str, Any]:
        """Counts since it was made, and the mean level in dB against full scale.

        A source also counts overflows and lost_samples, and a UHD sink underflows.

        Example:
            >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
            >>> sorted(radio.status())
            ['clipped_values', 'level_db', 'lost_samples', 'overflows', 'samples']
        """
        counts = [monitor.counts() for monitor in self._monitors]
        samples, _, overflows, lost_samples, energy = counts[0]
        status = {
            "samples": samples,
            "clipped_values": sum(each[1] for each in counts),
            "level_db": float(to_db(energy / max(samples, 1))),
        }
        if not self._transmits:
            return {**status, "overflows": overflows, "lost_samples": lost_samples}
        if self._driver.underflow_port:
            status["underflows"] = self._monitors[0].underflows
        return status


class radio_source(_Radio):
    """Receives from a radio, and counts its overflows and clipping.

    Args:
        address: "soapy:driver=NAME,…" or "uhd:ARGUMENTS".
        sample_rate_hz: The rate to ask for, in samples per second. The attribute of this name holds
            what the device set.
        frequency_hz: The carrier frequency, in Hz.
        gain_db: The receive gain, in dB. With None the device keeps its own.
        antenna: The port, by the device's own name for it.
        clock_source: The reference, such as "external".
        channels: How many complex streams it has, up to 8. All get the same settings.
        low_latency: Whether to hold its buffers to about 2 ms, at some cost in speed.

    Example:
        >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
        >>> radio.sample_rate_hz
        2000000.0
    """

    _transmits = False


class radio_sink(_Radio):
    """Transmits, if it has a frequency and a gain. It holds I and Q within full scale.

    Args:
        address: "soapy:driver=NAME,…" or "uhd:ARGUMENTS".
        sample_rate_hz: The rate to ask for, in samples per second. The attribute of this name holds
            what the device set.
        frequency_hz: The carrier frequency, in Hz.
        gain_db: The transmit gain, in dB. There is no default.
        antenna: The port, by the device's own name for it.
        clock_source: The reference, such as "external".
        channels: How many complex streams it has, up to 8. All get the same settings.
        low_latency: Whether to hold its buffers to about 2 ms, at some cost in speed.

    Example:
        >>> radio = chanlab.radio_sink("soapy:driver=chanlab_sim", 2e6, 915e6, gain_db=-10)
        >>> gr.top_block().connect(chanlab.pn_source(probe), radio)
    """

    _transmits = True
