"""Writes to a terminal or a log, whose loss must not end a run."""

import contextlib
import os
import sys


def _silence(descriptor: int) -> None:
    null = os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, descriptor)
    os.close(null)


def log_line(text: str) -> None:
    try:
        print(text, file=sys.stderr, flush=True)
    except OSError:
        _silence(sys.stderr.fileno())  # Python would try the same text again as it exits.


def log_text(descriptor: int, text: str) -> None:
    with contextlib.suppress(OSError):
        os.write(descriptor, text.encode(errors="replace"))


def terminal_size(descriptor: int) -> os.terminal_size:
    """A size that is not known is 0."""
    try:
        return os.get_terminal_size(descriptor)
    except OSError:
        return os.terminal_size((0, 0))
