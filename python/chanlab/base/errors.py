"""The two ways in which a task ends early, and the warning of one that goes on."""

import contextlib
import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .notices import FrontEnd, Notice
from .results import as_json

_MOST_GUESSES = 3


def _notice_of(message: str | Notice) -> Notice:
    return message if isinstance(message, Notice) else Notice.in_words("other", str(message))


class InputError(ValueError):
    """An argument or a file is wrong. The message names the value and the remedy.

    Examples:
        >>> try:
        ...     chanlab.Probe.m_sequence(99)
        ... except chanlab.InputError as error:
        ...     print(error)
        degree is 99; give a whole number from 3 to 20
    """

    def __init__(self, message: str | Notice = "", *details: object) -> None:
        super().__init__(str(message), *details)
        self.notice = _notice_of(message)


def refusal(code: str, /, **values: Any) -> InputError:
    return InputError(Notice(code, **values))


@contextlib.contextmanager
def errors_about(subject: object, front_end: FrontEnd | None = None) -> Iterator[None]:
    """Starts the message of any InputError with the file, key or node that it concerns."""
    try:
        yield
    except InputError as error:
        raise InputError(error.notice.about(subject, front_end)) from None


class RunError(RuntimeError):
    """The input was valid, but the task could not be done.

    Args:
        message: What happened, and what to try.
        facts: What was learnt before that. They are kept in `facts`, and go into a command's JSON.

    Examples:
        >>> try:
        ...     chanlab.sound(np.zeros(9999, complex), probe, sample_rate_hz=1e6)
        ... except chanlab.RunError as error:
        ...     print(error.facts["snapshots"])
        0
    """

    def __init__(self, message: str | Notice, **facts: Any) -> None:
        super().__init__(str(message))
        self.notice = _notice_of(message)
        self.result = facts  # Its warnings are still notices, for a front end to word.
        self.facts: dict[str, Any] = as_json(facts)


class DeviceStuck(RunError):
    """A thread is caught in a driver, so the process cannot end in the usual way."""


class MeasurementWarning(UserWarning):
    """A figure may mislead. The same text is under "warnings" in the result."""


def warn_of(notices: Iterable[Notice]) -> None:
    """Call this from a public function, so that each warning points at the user's own line."""
    for notice in notices:
        warnings.warn(str(notice), MeasurementWarning, stacklevel=3)


def nearest(typed: str, names: Iterable[str], least_likeness: float = 0.6) -> list[str]:
    """Returns the names that are spelt most like it. If many are equally near, none is a guess."""
    likeness = {
        name: difflib.SequenceMatcher(None, name.lower(), typed.lower()).ratio() for name in names
    }
    best = max([least_likeness, *likeness.values()])
    found = [name for name, ratio in likeness.items() if ratio == best]
    return found if len(found) <= _MOST_GUESSES else []


def did_you_mean(names: Sequence[str]) -> str:
    return f" (did you mean {' or '.join(names)}?)" if names else ""


def unknown(what: str, value: object, choices: Iterable[str]) -> InputError:
    names = list({choice.lower(): choice for choice in choices}.values())
    guess = did_you_mean(nearest(str(value), names))
    return refusal("unknown_choice", what=what, value=value, guess=guess, choices=names)
