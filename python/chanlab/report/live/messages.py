"""What the display says in sentences: what the sounder is doing, and its warnings."""

import enum
from collections.abc import Sequence
from typing import NamedTuple

from ...base.notices import FrontEnd, Notice
from ...base.units import printable, quantity
from ...probing.setup import SounderSetup
from .feed import Frame, Lock

_SLOW_ANALYSIS_S = 2.0
_CHECK_AT_FIRST = (
    "Check that the transmitter sends this probe at this rate, that the frequencies agree, that "
    "the gain is enough, and that the search covers the carrier offset."
)
_CHECK_AFTER_LOSS = (
    "Check that the transmitter is still on and in range, that the receiver still gives samples, "
    "and the antennas, cables and gain."
)


class Severity(enum.Enum):
    NOTE = enum.auto()
    WARNING = enum.auto()
    FAULT = enum.auto()


class Message(NamedTuple):
    text: str
    severity: Severity = Severity.NOTE


def _duration(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


def _probe_text(setup: SounderSetup) -> str:
    names = " and ".join(printable(probe.description) for probe in setup.probes)
    copy = ", and its shifted copy" if setup.shifted else ""
    return f"{names}{copy}, at {quantity(setup.sample_rate_hz, 'S/s', 7)}"


def _ended_messages(frame: Frame, probe: str) -> list[Message]:
    if frame.lock is Lock.LOCKED:
        return [Message(f"The stream has ended, and these are its last pictures. Probe: {probe}.")]
    if frame.lock is Lock.LOST:
        text = "The stream has ended. The pictures and figures are old: the lock was lost before."
        return [Message(text, Severity.FAULT)]
    text = f"The stream has ended, and the probe was not found: {probe}."
    return [Message(text, Severity.FAULT), Message(_CHECK_AT_FIRST)]


def lock_messages(frame: Frame, setup: SounderSetup) -> list[Message]:
    probe, duration = _probe_text(setup), _duration(frame.waited_s)
    if frame.has_ended:
        return _ended_messages(frame, probe)
    if frame.lock is Lock.NOT_STARTED:
        return [Message(f"Waiting for the stream to start. Probe: {probe}.")]
    if frame.lock is Lock.SEARCHING:
        text = f"Searching for {duration} for the probe: {probe}."
        return [Message(text, Severity.WARNING), Message(_CHECK_AT_FIRST)]
    if frame.lock is Lock.LOST:
        text = f"The lock was lost {duration} ago, so the pictures and figures are old."
        search = f"Searching again for the probe: {probe}. {_CHECK_AFTER_LOSS}"
        return [Message(text, Severity.FAULT), Message(search)]
    if frame.is_analysing and frame.waited_s > _SLOW_ANALYSIS_S:
        text = (
            f"The pictures have stood still for {duration} while the figures are worked out. The "
            "stream goes on. Free the processor, or sound fewer links."
        )
        return [Message(text, Severity.WARNING)]
    if frame.is_too_weak:
        text = f"The last interval has no figures, because no link shows the probe: {probe}."
        return [Message(text, Severity.WARNING), Message(_CHECK_AT_FIRST)]
    if frame.sounding is None:
        return [Message(f"Probe: {probe}. The figures come at the end of this interval.")]
    return [Message(f"Probe: {probe}.")]


def hold_message(live: Frame) -> Message:
    if live.has_ended:
        return Message("The picture is held. The stream has ended.", Severity.WARNING)
    lock = "is locked" if live.lock is Lock.LOCKED else "has no lock"
    text = f"The picture is held. The measurement goes on, and the sounder {lock} now."
    return Message(text, Severity.WARNING)


def warning_messages(
    frame: Frame, link: int, of_setup: Sequence[Notice], front_end: FrontEnd
) -> list[Message]:
    own = [warning for warning in frame.warnings if warning.link in (None, link)]
    current = [*(warning.notice for warning in own if warning.is_current), *of_setup]
    earlier = [warning.notice.worded(front_end) for warning in own if not warning.is_current]
    messages = []
    for number, notice in enumerate(current, 1):
        text = notice.worded(front_end)
        # The count tells of those that are scrolled out of sight.
        heading = f"Warning {number} of {len(current)}" if len(current) > 1 else "Warning"
        messages.append(Message(f"{heading}: {printable(text)}.", Severity.WARNING))
    return messages + [Message(f"Earlier warning: {printable(text)}.") for text in earlier]
