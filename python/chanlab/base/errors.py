"""The two ways in which a task ends early, and the warning of one that goes on."""

import contextlib
import difflib
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from .notices import FrontEnd, Notice
from .results import as_json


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


def unknown(what: str, value: object, choices: Iterable[str]) -> InputError:
    by_lower_case = {choice.lower(): choice for choice in choices}
    near = difflib.get_close_matches(str(value).lower(), by_lower_case, n=1)
    guess = f" (did you mean {by_lower_case[near[0]]}?)" if near else ""
    return refusal(
        "unknown_choice", what=what, value=value, guess=guess, choices=by_lower_case.values()
    )
