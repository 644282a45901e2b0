"""A limit on the time that a radio's driver may take."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ..base.errors import DeviceStuck
from ..base.notices import Notice

T = TypeVar("T")
OPENING_S = 60  # A USRP may first have to load its FPGA image.
STOPPING_S = 10  # The longest transmit queue lasts a fifth of this.
_PATIENCE_S = 3  # Most radios open within this time.


def within(
    seconds: float, what: str, action: Callable[[], T], stop: threading.Event | None = None
) -> T:
    """Runs an action in a thread of its own, which is left behind if it takes too long.

    A stop cuts the wait short.
    """
    outcome: list[Any] = []

    def attempt() -> None:
        try:
            outcome.append(action())
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    for waited_s in range(1, round(seconds) + 1):
        thread.join(1)
        if outcome or (stop and stop.is_set() and waited_s >= _PATIENCE_S):
            break
    if not outcome:
        raise DeviceStuck(Notice("radio_stuck", what=what, seconds=waited_s))
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    result: T = outcome[0]
    return result
