"""Turns the signals that end a program into a stop, so that a run closes its ends in order."""

import signal
import threading
from typing import Any

_KINDS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
_DEFAULTS = signal.SIG_DFL, signal.default_int_handler


class StopSignals:
    """While it is entered, each signal sets `stop`.

    A command takes every signal, unless nohup has turned the hang-up off. In a user's program, a
    handler of the program's own is left alone. Unless the stop `is_the_end` that was asked for,
    SIGTERM and SIGHUP are raised again at the exit.
    """

    def __init__(self, stop: threading.Event, is_command: bool, is_the_end: bool) -> None:
        self.caught: list[int] = []
        self._stop, self._is_command, self._is_the_end = stop, is_command, is_the_end
        self._before: dict[int, Any] = {}

    def _catch(self, kind: int, _frame: object) -> None:
        is_first = not self.caught
        self.caught.append(kind)
        if is_first:  # A second handler may run inside this one, and would wait for its lock.
            self._stop.set()

    def _takes(self, kind: int) -> bool:
        if self._is_command:
            return kind != signal.SIGHUP or signal.getsignal(kind) != signal.SIG_IGN
        return signal.getsignal(kind) in _DEFAULTS

    def __enter__(self) -> "StopSignals":
        if threading.current_thread() is threading.main_thread():
            taken = filter(self._takes, _KINDS)
            self._before = {kind: signal.signal(kind, self._catch) for kind in taken}
        return self

    def __exit__(self, *_: object) -> None:
        for kind, handler in self._before.items():
            # A terminal that closes hangs up twice, and the results have yet to be stored.
            is_answered = self._is_the_end and kind == signal.SIGHUP and kind in self.caught
            signal.signal(kind, signal.SIG_IGN if is_answered else handler)
        for kind in () if self._is_the_end else set(self.caught) - {signal.SIGINT}:
            signal.raise_signal(kind)
