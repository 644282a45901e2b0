"""A transmitting radio as a block."""

import math
from typing import Any

from .. import _native
from ..base.arrays import to_db
from ..base.errors import refusal
from ..base.quantities import read_relay_buffer
from .radio import Radio

_LEAD_S = 0.02


class radio_sink(Radio):
    """Transmits, if it has a frequency and a gain. It holds I and Q within full scale.

    It sends 20 ms of zeros first, as a lead. A finite stream is followed by enough zeros to leave
    the radio's queue. What the radio does otherwise than asked is a Python warning.

    Args:
        address: "soapy:driver=NAME,…" or "uhd:ARGUMENTS".
        sample_rate_hz: The rate to ask for, in samples per second.
        frequency_hz: The carrier frequency, in Hz.
        gain_db: The transmit gain, in dB. There is no default.
        antenna: The port, by the device's own name for it.
        clock_source: The reference, such as "external". It raises RunError if that does not lock.
        channels: How many complex streams it has, up to 8. All get the same settings.
        low_latency: Whether to hold its buffers to about 2 ms, at some cost in speed.
        bandwidth_hz: Of the analogue filter. The default is the narrowest that passes the rate.
        relay_buffer_s: Give it if the input comes from a receiving radio. The sink then keeps so
            many seconds in reserve, and resamples to hold the delay steady. It must outlast one
            transfer of the receiver: 0.02 does for a USRP, and 0.1 for a HackRF at 2 MS/s.

    Attributes:
        sample_rate_hz: The rate that was asked for, or the device's if that is over 5 ppm from it.
        gain_db: The gain in use.
        bandwidth_hz: As the device reads it back, or None if it does not.

    Examples:
        >>> radio = chanlab.radio_sink("soapy:driver=chanlab_sim", 2e6, 915e6, gain_db=-10)
        >>> gr.top_block().connect(chanlab.pn_source(probe), radio)
    """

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
        bandwidth_hz: float | None = None,
        relay_buffer_s: float | None = None,
    ) -> None:
        if frequency_hz is None or gain_db is None:
            raise refusal("transmit_needs_tuning", address=address)
        if relay_buffer_s is not None:
            relay_buffer_s = read_relay_buffer(relay_buffer_s, "relay_buffer_s")
        super().__init__(
            True,
            address,
            sample_rate_hz,
            frequency_hz,
            antenna,
            clock_source,
            channels,
            bandwidth_hz,
        )
        self.set_gain_db(gain_db)

        driver = self._driver
        self._relay: _native.RelayLink | None = None
        self._monitors: list[Any] = [
            _native.stream_monitor(self.sample_rate_hz) for _ in range(driver.channels)
        ]
        for channel, monitor in enumerate(self._monitors):
            self.connect((self, channel), monitor)
        if driver.underflow_port:
            self.msg_connect(driver.block, driver.underflow_port, self._monitors[0], "async_msgs")
        self._feed = (
            self._connect_relay(relay_buffer_s) if relay_buffer_s else self._connect_padding()
        )
        for block in (*self._monitors, self._feed):
            self._size_buffer_of(block, low_latency)
        self._finish(self._feed)

    def _connect_padding(self) -> Any:
        quirks, rate_hz = self._driver.quirks, self.sample_rate_hz
        lead = 0 if quirks.keeps_its_own_lead else round(_LEAD_S * rate_hz)
        padding = _native.zero_padding(len(self._monitors), lead, quirks.zeros_to_flush(rate_hz))
        for channel, monitor in enumerate(self._monitors):
            self.connect(monitor, (padding, channel), (self._driver.block, channel))
        return padding

    def _connect_relay(self, buffer_s: float) -> Any:
        quirks, rate_hz = self._driver.quirks, self.sample_rate_hz
        reserve = round(buffer_s * rate_hz) + quirks.transmit_transfer
        link = _native.RelayLink(len(self._monitors), rate_hz, reserve, quirks.known_queue(rate_hz))
        self._relay = link
        first = _native.relay_input(link)
        last = _native.relay_output(link, quirks.zeros_to_flush(rate_hz))
        for channel, monitor in enumerate(self._monitors):
            self.connect(monitor, (first, channel))
            self.connect((last, channel), (self._driver.block, channel))
        return last

    def _relay_status(self) -> dict[str, Any]:
        if self._relay is None:
            return {}
        report = self._relay.report()
        names = "delay_s", "delay_range_s", "clock_offset_ppm", "realignments"
        values = {name: getattr(report, name) for name in names}
        return {name: None if math.isnan(value) else value for name, value in values.items()}

    def status(self) -> dict[str, Any]:
        """Counts since it was made, and the mean level in dB against full scale.

        underflows is None unless the radio is a USRP on "uhd:". A relay adds delay_s,
        delay_range_s, clock_offset_ppm and realignments, which docs/radios.md explains.

        Examples:
            >>> radio = chanlab.radio_sink("soapy:driver=chanlab_sim", 2e6, 915e6, gain_db=-10)
            >>> sorted(radio.status())
            ['clipped_values', 'level_db', 'samples', 'underflows']
        """
        counts = [monitor.counts() for monitor in self._monitors]
        samples, *_, energy = counts[0]
        return {
            "samples": samples,
            "clipped_values": sum(each[1] for each in counts),
            "level_db": float(to_db(energy / max(samples, 1))),
            "underflows": self._monitors[0].underflows if self._driver.underflow_port else None,
            **self._relay_status(),
        }


def samples_sent(radio: radio_sink) -> int:
    return int(radio._feed.given)
