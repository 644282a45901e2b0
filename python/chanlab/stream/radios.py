"""Opens the radios of a session, at one sample rate."""

import dataclasses
import threading
import warnings
from typing import Any

from ..base.errors import MeasurementWarning, refusal
from ..base.notices import Notice
from ..blocks.radio import driver_of
from ..blocks.radio_sink import radio_sink
from ..blocks.radio_source import radio_source
from .deadlines import OPENING_S, within
from .options import EndSpec, SinkSpec, SourceSpec
from .processor import Processor

# A relay's reserve covers one transfer of the receiver, and so much lateness.
_RELAY_MARGIN_S = 0.02
_LOW_LATENCY_RELAY_MARGIN_S = 0.005
_PUMPED_RELAY_MARGIN_S = 0.05  # The pump is one more thread that may be late.
_MOST_RELAY_BUFFER_S = 2.0


class Radios:
    """Open all that receive before any that transmits. The first may change the sample rate."""

    def __init__(
        self, processor: Processor, low_latency: bool, is_pumped: bool, stop: threading.Event
    ) -> None:
        self.receivers: dict[str, radio_source] = {}
        self.transmitters: dict[str, radio_sink] = {}
        self.warnings: list[Notice] = []
        self.notes: list[Notice] = []
        self._processor, self._low_latency, self._stop = processor, low_latency, stop
        self._margin_s = _LOW_LATENCY_RELAY_MARGIN_S if low_latency else _RELAY_MARGIN_S
        if is_pumped:
            self._margin_s = _PUMPED_RELAY_MARGIN_S

    def _open(self, kind: Any, spec: EndSpec, own_rate_hz: float | None, **keys: Any) -> Any:
        address, rate_hz = spec.address, own_rate_hz or self._processor.sample_rate_hz
        keys |= dataclasses.asdict(spec.tuning)
        keys |= {"channels": spec.channels, "low_latency": self._low_latency}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", MeasurementWarning)  # They go into the result.
            radio = within(
                OPENING_S, f"opening {address}", lambda: kind(address, rate_hz, **keys), self._stop
            )
        self.warnings += map(spec.place_warning, driver_of(radio).warnings)
        if (taken_hz := radio.sample_rate_hz) == rate_hz:
            return radio
        change = Notice(
            "radio_rate_differs", address=address, sample_rate_hz=taken_hz, rate_hz=rate_hz
        )
        if not own_rate_hz:
            if self._processor.keeps_rate or self.receivers or self.transmitters:
                raise refusal("radio_rates_differ", change=change)
            self._processor.sample_rate_hz = taken_hz
        self.warnings.append(change)
        return radio

    def open_receiver(self, name: str, spec: SourceSpec) -> None:
        self.receivers[name] = radio = self._open(radio_source, spec, None)
        if spec.tuning.gain_db is None:
            self.notes.append(spec.place_warning(Notice("receive_gain", gain_db=radio.gain_db)))

    def _relay_buffer_s(self, spec: SinkSpec) -> float | None:
        """A receiver sets the pace, and a transmitter's clock differs from that."""
        if not (self._processor.relays and self.receivers):
            return None
        quirks = (driver_of(radio).quirks for radio in self.receivers.values())
        burst_s = max(each.receive_burst_s(self._processor.sample_rate_hz) for each in quirks)
        if (given_s := spec.relay_buffer_s) and given_s < burst_s:
            too_short = Notice("relay_buffer_too_short", given_s=given_s, burst_s=burst_s)
            self.warnings.append(spec.place_warning(too_short))
        return given_s or min(burst_s + self._margin_s, _MOST_RELAY_BUFFER_S)

    def open_transmitter(self, name: str, spec: SinkSpec) -> None:
        self.transmitters[name] = self._open(
            radio_sink, spec, spec.own_rate_hz, relay_buffer_s=self._relay_buffer_s(spec)
        )
