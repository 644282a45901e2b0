"""A receiving radio as a block."""

from typing import Any

from gnuradio import gr

from .. import _native
from ..base.arrays import to_db
from ..base.notices import Notice
from .buffers import bound_buffers
from .radio import Radio

_PAUSE_S = 0.25  # This is room for a pause, as when a sounder searches.
_FEWEST_BUFFERED = 8192  # GNU Radio gives this many by itself.
_MOST_BUFFERED = 1 << 20  # This bounds the memory at 8 MB.


class radio_source(Radio):
    """Receives from a radio with its AGC off, and counts its overflows and clipping.

    A loss of known length shows in the tags "rx_time", which are checked first. One of unknown
    length has the tag "rx_gap". What the radio does otherwise than asked is a Python warning.

    Args:
        address: "soapy:driver=NAME,…" or "uhd:ARGUMENTS".
        sample_rate_hz: The rate to ask for, in samples per second.
        frequency_hz: The carrier frequency, in Hz.
        gain_db: The receive gain, in dB. The default is the middle of the radio's range, or 30 if
            that is less.
        antenna: The port, by the device's own name for it.
        clock_source: The reference, such as "external". It raises RunError if that does not lock.
        channels: How many complex streams it has, up to 8. All get the same settings.
        low_latency: Whether to hold its buffers to about 2 ms, at some cost in speed.
        bandwidth_hz: Of the analogue filter. The default is the narrowest that passes the rate.

    Attributes:
        sample_rate_hz: The rate that was asked for, or the device's if that is over 5 ppm from it.
        gain_db: The gain in use.
        bandwidth_hz: As the device reads it back, or None if it does not.

    Examples:
        >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim,model=b210", 2.4e6, 915e6)
        >>> radio.sample_rate_hz, radio.gain_db, radio.bandwidth_hz
        (2400000.0, 0.0, 2400000.0)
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
    ) -> None:
        super().__init__(
            False,
            address,
            sample_rate_hz,
            frequency_hz,
            antenna,
            clock_source,
            channels,
            bandwidth_hz,
        )
        self._driver.turn_agc_off()
        self.set_gain_db(self._driver.usual_gain_db() if gain_db is None else gain_db)
        if gain_db is None:
            gr.logger("radio_source").info(str(Notice("receive_gain", gain_db=self.gain_db)))

        device, has_software_times = self._driver.block, self._driver.quirks.has_software_times
        self._monitors: list[Any] = [
            _native.receive_monitor(self._driver.rate_hz, has_software_times)
            for _ in range(self._driver.channels)
        ]
        for channel, monitor in enumerate(self._monitors):
            self.connect((device, channel), monitor, (self, channel))
            if low_latency:
                bound_buffers(monitor, self.sample_rate_hz)
            else:
                room = max(_FEWEST_BUFFERED, int(_PAUSE_S * self.sample_rate_hz))
                monitor.set_min_output_buffer(min(_MOST_BUFFERED, room))
        self._size_buffer_of(device, low_latency)
        self._finish(self._monitors[0])

    @property
    def _counts(self) -> _native.ReceiveCounts:
        counts: _native.ReceiveCounts = self._monitors[0].counts()
        return counts

    def status(self) -> dict[str, Any]:
        """Counts since it was made, and the mean level in dB against full scale.

        overflows and lost_samples are None if the radio cannot tell them.

        Examples:
            >>> radio = chanlab.radio_source("soapy:driver=chanlab_sim", 2e6, 915e6)
            >>> sorted(radio.status())
            ['clipped_values', 'level_db', 'lost_samples', 'overflows', 'samples']
        """
        counts, tells = self._counts, self._driver.quirks.tells_overflows
        sees_overflows = counts.overflows > 0 if tells is None else tells
        return {
            "samples": counts.samples,
            "clipped_values": sum(monitor.counts().clipped for monitor in self._monitors),
            "level_db": float(to_db(counts.energy / max(counts.samples, 1))),
            "overflows": counts.overflows if sees_overflows and counts.knows_overflows else None,
            "lost_samples": counts.lost_samples if sees_overflows and counts.knows_losses else None,
        }


def counts_of(radio: radio_source) -> _native.ReceiveCounts:
    return radio._counts
