"""Follows the counts of a run, for its duration and its timeout."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..base.notices import Notice


class Counter(NamedTuple):
    """It must keep rising while its end is awaited, or the run has stalled."""

    address: str
    read: Callable[[], int]
    is_awaited: Callable[[], bool] = lambda: True


class Watchdog:
    def __init__(self, counters: Sequence[Counter], timeout_s: float) -> None:
        self._counters, self._timeout_s = counters, timeout_s
        self._counts = [0] * len(counters)
        self._moved_at = [time.monotonic()] * len(counters)

    def has_counted(self, most: int | None) -> bool:
        """Reads the counters, and tells whether all have reached `most`."""
        for index, counter in enumerate(self._counters):
            is_awaited, count = counter.is_awaited(), counter.read()
            if count != self._counts[index] or not is_awaited:
                self._counts[index], self._moved_at[index] = count, time.monotonic()
        return most is not None and min(self._counts) >= most

    def stall(self) -> Notice | None:
        idle_s = [time.monotonic() - moment for moment in self._moved_at]
        if not self._timeout_s or max(idle_s, default=0) <= self._timeout_s:
            return None
        # When one end stops so does the other, and then neither is to blame.
        watched = zip(self._counters, idle_s, strict=True)
        idle = dict.fromkeys(each.address for each, quiet in watched if quiet > self._timeout_s / 2)
        return Notice(
            "stalled", names=" or ".join(idle), timeout_s=self._timeout_s, count=min(self._counts)
        )
