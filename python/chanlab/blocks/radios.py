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
        self._driver.set_frequency(read_carrier(frequency_hz, "the frequency"))

    def set_gain_db(self, gain_db: float) -> None:
        self._driver.set_gain(decibels(gain_db, "the gain"))

    def request(self, frequency_hz: float | None = None, gain_db: float | None = None) -> None:
        """For sliders: a value that the radio refuses is logged and ignored."""
        try:
            if frequency_hz is not None:
                self.set_frequency_hz(frequency_hz)
            if gain_db is not None:
                self.set_gain_db(gain_db)
        except InputError as error:
            gr.logger(type(self).__name__).warn(f"setting ignored: {error}")

    def status(self) -> dict[str, Any]:
        """Counts since the start, and the mean level against full scale."""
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
    """Receives from "soapy:driver=…" or "uhd:…". `sample_rate_hz` is what the device set."""

    _transmits = False


class radio_sink(_Radio):
    """Transmits, if it has a frequency and a gain. It holds I and Q within full scale."""

    _transmits = True
