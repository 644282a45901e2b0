"""The power of an input while it is keyed, and what may be wrong with it."""

from collections.abc import Iterable

from .. import _native
from ..base.arrays import Array, to_db
from ..base.notices import Notice
from .compile.level import window_samples

_CHANGED_DB = 1.0  # An SNR that is off by less moves no error rate much.


def measured(
    pieces: Iterable[Array], channels: int, rate_hz: float, is_audio: bool = False
) -> _native.PowerMeter:
    meter = _native.PowerMeter(channels, window_samples(rate_hz, is_audio))
    for samples in pieces:
        meter.add(samples)
    return meter


def rough_warnings(is_rough: bool) -> list[Notice]:
    return [Notice("rough_power")] if is_rough else []


def level_warnings(reading: _native.LevelReading) -> list[Notice]:
    """Tells of a power that was measured on a stream, and is not to be trusted."""
    found = rough_warnings(reading.is_rough)
    if reading.is_held and reading.overall_power:
        change_db = to_db(reading.overall_power / reading.power)
        if abs(change_db) > _CHANGED_DB:
            direction = "higher" if change_db > 0 else "lower"
            found.append(Notice("power_changed", change_db=abs(change_db), direction=direction))
    return found
