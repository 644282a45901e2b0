"""The two ways in which a task ends early, and the warning of one that goes on."""

import difflib
import warnings
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """An argument or a file is wrong. The message names the value and the remedy.

    Example:
        >>> try:
        ...     chanlab.Probe.m_sequence(99)
        ... except chanlab.InputError as error:
        ...     print(error)
        degree is 99; give a whole number from 3 to 20
    """


class RunError(RuntimeError):
    """The input was valid, but the task could not be done.

    Args:
        message: What happened, and what to try.
        facts: What was learnt before that. They are kept in `facts`, and go into a command's JSON.

    Example:
        >>> try:
        ...     chanlab.sound(np.zeros(9999, complex), probe, sample_rate_hz=1e6)
        ... except chanlab.RunError as error:
        ...     print(error.facts["snapshots"])
        0
    """

    def __init__(self, message: str, **facts: Any) -> None:
        super().__init__(message)
        self.facts = facts


class DeviceStuck(RunError):
    """A thread is caught in a driver, so the process cannot end in the usual way."""


class MeasurementWarning(UserWarning):
    """A figure may mislead. The same text is under "warnings" in the result."""


def warn_of(messages: Iterable[str]) -> None:
    """For a public function to call, so that each warning points at the user's own line."""
    for message in messages:
        warnings.warn(message, MeasurementWarning, stacklevel=3)


def shown(value: object) -> str:
    """A value as it goes into a message: short, and with no control characters."""
    if value is None:
        return "empty"
    if isinstance(value, float):
        return f"{value:g}"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(what: str, value: object, choices: Iterable[str]) -> InputError:
    by_lower_case = {choice.lower(): choice for choice in choices}
    near = difflib.get_close_matches(str(value).lower(), by_lower_case, n=1)
    guess = f" (did you mean {by_lower_case[near[0]]}?)" if near else ""
    return InputError(
        f"unknown {what} {shown(value)}{guess}; use one of: {', '.join(by_lower_case.values())}"
    )
