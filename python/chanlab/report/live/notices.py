"""What the display says in sentences: what the sounder is doing, and its warnings."""

import enum
from collections.abc import Sequence
from typing import NamedTuple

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


class Notice(NamedTuple):
    text: str
    severity: Severity = Severity.NOTE


def _duration(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


def _probe_text(setup: SounderSetup) -> str:
    names = " and ".join(printable(probe.description) for probe in setup.probes)
    copy = ", and its shifted copy" if setup.shifted else ""
    return f"{names}{copy}, at {quantity(setup.sample_rate_hz, 'S/s', 7)}"


def _ended_notices(frame: Frame, probe: str) -> list[Notice]:
    if frame.lock is Lock.LOCKED:
        return [Notice(f"The stream has ended, and these are its last pictures. Probe: {probe}.")]
    if frame.lock is Lock.LOST:
        text = "The stream has ended. The pictures and figures are old: the lock was lost before."
        return [Notice(text, Severity.FAULT)]
    text = f"The stream has ended, and the probe was not found: {probe}."
    return [Notice(text, Severity.FAULT), Notice(_CHECK_AT_FIRST)]


def lock_notices(frame: Frame, setup: SounderSetup) -> list[Notice]:
    probe, duration = _probe_text(setup), _duration(frame.waited_s)
    if frame.has_ended:
        return _ended_notices(frame, probe)
    if frame.lock is Lock.NOT_STARTED:
        return [Notice(f"Waiting for the stream to start. Probe: {probe}.")]
    if frame.lock is Lock.SEARCHING:
        text = f"Searching for {duration} for the probe: {probe}."
        return [Notice(text, Severity.WARNING), Notice(_CHECK_AT_FIRST)]
    if frame.lock is Lock.LOST:
        text = f"The lock was lost {duration} ago, so the pictures and figures are old."
        search = f"Searching again for the probe: {probe}. {_CHECK_AFTER_LOSS}"
        return [Notice(text, Severity.FAULT), Notice(search)]
    if frame.is_analysing and frame.waited_s > _SLOW_ANALYSIS_S:
        text = (
            f"The pictures have stood still for {duration} while the figures are worked out. The "
            "stream goes on. Free the processor, or sound fewer links."
        )
        return [Notice(text, Severity.WARNING)]
    if frame.is_too_weak:
        text = f"The last interval has no figures, because no link shows the probe: {probe}."
        return [Notice(text, Severity.WARNING), Notice(_CHECK_AT_FIRST)]
    if frame.sounding is None:
        return [Notice(f"Probe: {probe}. The figures come at the end of this interval.")]
    return [Notice(f"Probe: {probe}.")]


def hold_notice(live: Frame) -> Notice:
    if live.has_ended:
        return Notice("The picture is held. The stream has ended.", Severity.WARNING)
    lock = "is locked" if live.lock is Lock.LOCKED else "has no lock"
    text = f"The picture is held. The measurement goes on, and the sounder {lock} now."
    return Notice(text, Severity.WARNING)


def warning_notices(frame: Frame, link: int, of_setup: Sequence[str]) -> list[Notice]:
    own = [warning for warning in frame.warnings if warning.link in (None, link)]
    current = [*(warning.text for warning in own if warning.is_current), *of_setup]
    earlier = [warning.text for warning in own if not warning.is_current]
    notices = []
    for number, text in enumerate(current, 1):
        # The count tells of those that are scrolled out of sight.
        heading = f"Warning {number} of {len(current)}" if len(current) > 1 else "Warning"
        notices.append(Notice(f"{heading}: {printable(text)}.", Severity.WARNING))
    return notices + [Notice(f"Earlier warning: {printable(text)}.") for text in earlier]
