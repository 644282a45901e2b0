"""The power of an input while it is keyed, and what may be wrong with it."""

from collections.abc import Iterable

from .. import _native
from ..base.arrays import Array, to_db
from ..base.notices import Notice
from .compile.level import window_samples

_CHANGED_DB = 1.0  # An SNR that is off by less moves no error rate much.
_FURTHER_DB = 3.0  # The first stretch may hold only a part of a change, so a larger is told again.


def measured(
    pieces: Iterable[Array], channels: int, rate_hz: float, is_audio: bool = False
) -> _native.PowerMeter:
    meter = _native.PowerMeter(channels, window_samples(rate_hz, is_audio))
    for samples in pieces:
        meter.add(samples)
    return meter


def rough_warnings(is_rough: bool) -> list[Notice]:
    return [Notice("rough_power")] if is_rough else []


class LevelWatch:
    """Tells of a power that was measured on a stream, and is not to be trusted.

    A program's silence at a socket is zeros, so there even a very weak signal is no noise floor.
    """

    def __init__(self, has_noise_floor: bool) -> None:
        self._has_noise_floor, self._told_db = has_noise_floor, 0.0
        self._changes: list[Notice] = []

    def warnings(self, reading: _native.LevelReading, is_last: bool) -> list[Notice]:
        powers = [reading.recent_power, reading.overall_power * is_last]
        powers += [] if self._has_noise_floor else [reading.quiet_power]
        for power in filter(None, powers if reading.is_held else ()):
            change_db = to_db(power / reading.power)
            if abs(change_db) > (self._told_db + _FURTHER_DB if self._changes else _CHANGED_DB):
                self._told_db, direction = abs(change_db), "higher" if change_db > 0 else "lower"
                change = Notice("power_changed", change_db=self._told_db, direction=direction)
                self._changes.append(change)
        return rough_warnings(reading.is_rough and (is_last or reading.is_held)) + self._changes
