"""What a run with live ends is told."""

from dataclasses import dataclass

from ..base.notices import PYTHON, FrontEnd
from ..radios.addresses import is_radio
from .ends.zeromq.addresses import is_address


def is_live(name: str) -> bool:
    return is_radio(name) or is_address(name)


@dataclass(frozen=True)
class Tuning:
    frequency_hz: float | None = None
    gain_db: float | None = None
    antenna: str | None = None
    clock_source: str | None = None
    bandwidth_hz: float | None = None


@dataclass(frozen=True)
class LiveOptions:
    receive: Tuning
    transmit: Tuning
    duration_s: float | None
    timeout_s: float  # 0 waits for ever
    low_latency: bool = False
    relay_buffer_s: float | None = None
    front_end: FrontEnd = PYTHON
