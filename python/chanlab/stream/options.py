"""What a Session is told: its ends, and the policy by which it runs."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path

from ..base.notices import Notice
from ..radios.addresses import is_radio
from ..recordings.iq_output import SampleWriter
from ..recordings.recording import Recording
from ..recordings.sample_types import SampleType
from ..recordings.standard_streams import is_standard
from .ends.zeromq.addresses import is_address

# A Rayleigh fade passes its mean by this much for a ten-millionth of the time.
RADIO_HEADROOM_DB = 12.0
USUAL_TIMEOUT_S = 5.0
# A socket queues enough for a peer that sends many subframes before it listens.
_QUEUE_S = 0.05
_LEAST_QUEUE_SAMPLES = 1 << 18
_LOW_LATENCY_QUEUE_S = 0.002


def is_radio_or_socket(address: str) -> bool:
    return is_radio(address) or is_address(address)


def is_pipe(address: str) -> bool:
    return is_standard(address) or (not is_radio_or_socket(address) and Path(address).is_fifo())


def is_live(address: str) -> bool:
    """Tells whether an end may go on for ever, so that a stop is a usual way to finish."""
    return is_radio_or_socket(address) or is_pipe(address)


@dataclass(frozen=True)
class Tuning:
    frequency_hz: float | None = None
    gain_db: float | None = None
    antenna: str | None = None
    clock_source: str | None = None
    bandwidth_hz: float | None = None


def _as_it_is(notice: Notice) -> Notice:
    return notice


@dataclass(frozen=True, kw_only=True)
class EndSpec:
    address: str
    channels: int = 1
    tuning: Tuning = Tuning()
    # Among many ends, these say which one a warning or an error is about.
    place_warning: Callable[[Notice], Notice] = _as_it_is
    place_error: Callable[[Notice], Notice] = _as_it_is
    # This opens a recording of what passes through it, given the sample rate.
    tap: Callable[[float], AbstractContextManager[SampleWriter]] | None = None


@dataclass(frozen=True, kw_only=True)
class SourceSpec(EndSpec):
    recording: Recording | None = None  # A file is opened beforehand, to check and measure it.
    pipe_type: SampleType | None = None
    is_audio: bool = False
    repeats: bool = False
    progress_label: str | None = None
    in_real_time: bool = False


@dataclass(frozen=True, kw_only=True)
class SinkSpec(EndSpec):
    # This opens a file or a pipe, given the sample rate, which a radio may have changed.
    create: Callable[[float], AbstractContextManager[SampleWriter]] | None = None
    own_rate_hz: float | None = None  # A radio may transmit at another rate than the session's.
    relay_buffer_s: float | None = None
    advance_samples: int = 0  # A socket's peer gets each sample so much earlier.


@dataclass(frozen=True, kw_only=True)
class Policy:
    absent_peer_is_silence: bool = False  # Otherwise everything waits for it.
    is_duplex: bool = False  # Two sinks are then the two ways between the same two programs.
    duration_s: float | None = None
    timeout_s: float = 0.0  # With 0, a stall is never given up on.
    times_only_radios: bool = False
    low_latency: bool = False
    overlaps_files: bool = False  # Files are then read and written in threads of their own.
    control: str | None = None  # This is the address of a socket that takes changes.

    def queue_samples(self, rate_hz: float) -> int:
        if self.low_latency:
            return max(1, round(_LOW_LATENCY_QUEUE_S * rate_hz))
        return max(_LEAST_QUEUE_SAMPLES, round(_QUEUE_S * rate_hz))

    def most_samples(self, rate_hz: float) -> int | None:
        return min(2**62, max(1, round(self.duration_s * rate_hz))) if self.duration_s else None


@dataclass(frozen=True)
class LiveOptions:
    """The options of a command that has at most one radio each way."""

    receive: Tuning
    transmit: Tuning
    policy: Policy = field(default_factory=Policy)
    relay_buffer_s: float | None = None
