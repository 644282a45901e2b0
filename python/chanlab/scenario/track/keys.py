"""The keys of a track."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import SPEED_OF_LIGHT_M_S
from ...base.errors import refusal
from ...base.forms import Either, form_of, takes
from ...base.notices import Notice
from ...base.records import Record, flag, key, list_of, number, positive, record
from ..motion import LONGEST_TIME_S, Range, read_distance
from ..path import Table
from .orbit import Orbit
from .spline import overshoot_warnings, range_through
from .tle import Pass, Station, read_start, read_tle

_KINDS = ("range_m", "orbit", "tle")
_station_keys = record(Station)
_station_row = list_of(number(), 2, 3)


@takes(Either(form_of(_station_keys), form_of(_station_row)))
def _read_station(value: Any, name: str) -> Any:
    if isinstance(value, list | tuple):
        names = ("latitude_deg", "longitude_deg", "height_m")
        value = dict(zip(names, _station_row(value, name), strict=False))
    return _station_keys(value, name)


@dataclass(frozen=True)
class TrackFacts:
    duration_s: float | None
    least_range_m: float
    first_delay_s: float
    first_doppler_hz: float


@dataclass(frozen=True, kw_only=True)
class Track(Record):
    """A range between the ends that changes with time, as that of a satellite does.

    The one range delays the signal and turns its carrier, on top of whatever the paths do. So the
    code's Doppler and the carrier's agree. It drives the loss too, if the scenario has a path_loss.
    Give one of range_m, `orbit` and `tle`, and the scenario's carrier_hz. After the track's end the
    last range holds.

    Args:
        range_m: A fixed range, or `[[time_s, range_m], …]` with times that rise from 0. A cubic
            spline joins the rows.
        orbit: A pass in a circular orbit.
        tle: The two lines of a satellite's published elements. A line with its name may come first.
            It needs `station` and start_utc, and lasts until the satellite sets, or for a day.
        station: For `tle`, the place on the ground. It may also be a list of the three values.
        start_utc: For `tle`, the time of the first sample, such as `2026-06-26T11:24:41Z`.
            Without a zone it is UTC.
        duration_s: For `orbit` and `tle`, ends the track before the satellite sets.
        whole_delay: Whether the delay is the whole time of flight. Otherwise it counts from the
            track's least.
    """

    range_m: float | Table | None = key(read_distance)
    orbit: Orbit | None = key(record(Orbit))
    tle: tuple[str, ...] | None = key(read_tle)
    station: Station | None = key(_read_station)
    start_utc: str | None = key(read_start)
    duration_s: float | None = key(positive(LONGEST_TIME_S))
    whole_delay: bool = key(flag, False)

    def _check(self) -> None:
        self._at_most_one_of(*_KINDS)
        if all(getattr(self, name) is None for name in _KINDS):
            raise refusal("track_without_range")
        for name in ("station", "start_utc"):
            if self.tle and getattr(self, name) is None:
                raise refusal("tle_needs_key", name=name)
            if not self.tle and getattr(self, name) is not None:
                raise refusal("key_needs_tle", name=name)
        if self.range_m and self.duration_s:
            raise refusal("duration_with_range")
        if isinstance(self.range_m, tuple) and (first_s := self.range_m[0][0]):
            raise refusal("range_starts_late", first_s=first_s)

    def _pass(self) -> Pass:
        assert self.tle and self.station and self.start_utc
        return Pass(self.tle, self.station, self.start_utc)

    @functools.cached_property
    def course(self) -> Range:
        if self.range_m is None:
            return (self.orbit or self._pass()).course(self.duration_s)
        rows = self.range_m if isinstance(self.range_m, tuple) else ((0.0, self.range_m),)
        course = range_through(*np.array(rows).T)
        if course.distances_m.min() <= 0:
            raise refusal(
                "range_falls",
                distance_m=course.distances_m.min(),
                time_s=course.times_s[course.distances_m.argmin()],
            )
        return course

    @property
    def delayed_course(self) -> Range:
        """The part of the range that delays the signal."""
        course = self.course
        left_out_m = 0 if self.whole_delay else course.distances_m.min()
        return course._replace(distances_m=course.distances_m - left_out_m)

    @property
    def end_s(self) -> float | None:
        """The time at which it ends, or None for a range that never changes."""
        return None if self.course.is_fixed else float(self.course.times_s[-1])

    def facts(self, carrier_hz: float) -> TrackFacts:
        delays_s = self.delayed_course.distances_m / SPEED_OF_LIGHT_M_S
        dopplers_hz = 0 - carrier_hz * self.course.speeds_m_s / SPEED_OF_LIGHT_M_S
        least_m = float(self.course.distances_m.min())
        return TrackFacts(self.end_s, least_m, float(delays_s[0]), float(dopplers_hz[0]))

    def warnings(self) -> list[Notice]:
        if isinstance(self.range_m, tuple):
            return overshoot_warnings(self.course, *np.array(self.range_m).T)
        return [] if self.range_m else (self.orbit or self._pass()).warnings()
