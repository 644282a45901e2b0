"""A pass of a real satellite, from its two-line elements (TLE).

SGP4 gives positions in a frame that does not turn with the Earth (TEME). Greenwich sidereal time
turns them into the station's frame. Taking UTC for UT1 there costs up to some hundreds of metres,
which is less than the error of the elements themselves.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.errors import refusal
from ...base.forms import Either, Text, form_of, takes
from ...base.notices import Notice
from ...base.records import Record, key, list_of, number, required, text
from ...tables.times import parse_time, unix_time
from ..motion import Range
from .spline import range_through

_DAY_S = 86_400.0
_UNIX_JULIAN_DAY = 2_440_587.5
_J2000_UNIX_S = 946_728_000.0
_EQUATOR_M = 6_378_137.0  # This is the radius of WGS-84.
_FLATTENING = 1 / 298.257223563  # This is its flattening.
_SEARCH_STEP_S = 10.0  # No pass is shorter than this.
_POINTS = 2001  # A spline through so many follows a pass.
_FRESH_DAYS = 14
_LINE_LENGTH = 69
# The columns that hold a space, or a decimal point, in each line.
_LAYOUTS = (r"1 .{6} .{8} .{5}\..{8} .\..{8} .{8} .{8} . .{5}", r"2 .{5} ...\..{4} ...\..{4} .{43}")
_lines = list_of(text, 2, 3)


@dataclass(frozen=True, kw_only=True)
class Station(Record):
    """A place on the ground, in the coordinates that GPS gives (WGS-84).

    Args:
        latitude_deg: North of the equator. South is negative.
        longitude_deg: East of Greenwich. West is negative.
        height_m: Above the ellipsoid.
    """

    latitude_deg: float = required(number(-90, 90))
    longitude_deg: float = required(number(-180, 360))
    height_m: float = key(number(-500, 1e5), 0.0)

    def place_and_zenith(self) -> tuple[Array, Array]:
        latitude, longitude = np.radians([self.latitude_deg, self.longitude_deg])
        level = np.cos(latitude)
        zenith = np.array([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])
        squared_eccentricity = _FLATTENING * (2 - _FLATTENING)
        normal_m = _EQUATOR_M / np.sqrt(1 - squared_eccentricity * zenith[2] ** 2)
        radii_m = normal_m * np.array([1, 1, 1 - squared_eccentricity])
        return (radii_m + self.height_m) * zenith, zenith


def _checksum(line: str) -> str:
    return str(sum(int(each) if each in "0123456789" else each == "-" for each in line[:-1]) % 10)


@takes(Either(form_of(_lines), Text()))
def read_tle(value: Any, name: str) -> tuple[str, ...]:
    """A line with the satellite's name may come first."""
    if isinstance(value, str):
        value = [line for line in value.splitlines() if line.strip()]
        if len(value) < 2:
            raise refusal("tle_on_one_line", name=name)
    lines = tuple(line.replace("\N{NO-BREAK SPACE}", " ").strip() for line in _lines(value, name))
    if (lines[-2][:2], lines[-1][:2]) == ("2 ", "1 "):
        raise refusal("tle_lines_swapped", name=name)
    for count, (line, layout) in enumerate(zip(lines[-2:], _LAYOUTS, strict=True), 1):
        if not re.fullmatch(layout, line):
            raise refusal(
                "tle_line_length", number=count, name=name, line=line, line_length=_LINE_LENGTH
            )
        if line[-1] != _checksum(line):
            raise refusal("tle_checksum", number=count, name=name)
    if lines[-2][2:7] != lines[-1][2:7]:
        raise refusal("tle_of_two_satellites", name=name)
    return lines


@takes(Text())
def read_start(value: Any, name: str) -> str:
    written = value.isoformat() if isinstance(value, datetime) else text(value, name)
    if parse_time(written) is None:
        raise refusal("bad_utc_time", name=name, value=value)
    return str(written)


def _sidereal_radians(unix_s: Array) -> Array:
    centuries = (unix_s - _J2000_UNIX_S) / (36_525 * _DAY_S)
    drift_s = np.polyval([-6.2e-6, 0.093104, 8_640_184.812866, 67_310.54841], centuries)
    return np.asarray(2 * np.pi * (drift_s + (unix_s - _J2000_UNIX_S) % _DAY_S) / _DAY_S)


class Pass:
    """Times count from the start."""

    def __init__(self, tle: tuple[str, ...], station: Station, start_utc: str) -> None:
        from sgp4.api import Satrec

        start = parse_time(start_utc)
        assert start is not None  # read_start has checked it
        self._start_unix_s, self._station = unix_time(start), station
        try:
            self._satellite = Satrec.twoline2rv(*tle[-2:])
        except ValueError:
            raise refusal("tle_not_numbers") from None

    @property
    def _age_days(self) -> float:
        epoch_day = self._satellite.jdsatepoch - _UNIX_JULIAN_DAY + self._satellite.jdsatepochF
        return float(self._start_unix_s / _DAY_S - epoch_day)

    def _positions_m(self, times_s: Array) -> Array:
        """Returns the positions in the frame that turns with the Earth."""
        from sgp4.api import SGP4_ERRORS

        # A Julian date in one number would round the time, and so shake the carrier's phase.
        day, second = divmod(self._start_unix_s, _DAY_S)
        days = np.full(len(times_s), _UNIX_JULIAN_DAY + day)
        errors, positions_km, _ = self._satellite.sgp4_array(days, (second + times_s) / _DAY_S)
        if errors.any() or not np.isfinite(positions_km).all():
            raise refusal(
                "tle_without_position",
                age_days=self._age_days,
                reason=SGP4_ERRORS.get(errors.max(), "no orbit"),
            )
        at_start, a_day_on = _sidereal_radians(self._start_unix_s + np.array([0, _DAY_S]))
        radians_s = (2 * np.pi + (a_day_on - at_start) % (2 * np.pi)) / _DAY_S
        x, y, z = 1e3 * positions_km.T
        turned = (x + 1j * y) * np.exp(-1j * (at_start % (2 * np.pi) + radians_s * times_s))
        return np.stack([turned.real, turned.imag, z], axis=1)

    def ranges_and_elevations(self, times_s: Array) -> tuple[Array, Array]:
        """Returns both, in metres and degrees."""
        place_m, zenith = self._station.place_and_zenith()
        sight_m = self._positions_m(times_s) - place_m
        ranges_m = np.linalg.norm(sight_m, axis=1)
        return ranges_m, np.degrees(np.arcsin(sight_m @ zenith / ranges_m))

    def _time_in_view_s(self) -> float:
        """Returns how long the satellite stays in view, up to a day."""
        times_s = np.arange(0, _DAY_S + 1, _SEARCH_STEP_S)
        elevations_deg = self.ranges_and_elevations(times_s)[1]
        is_up = elevations_deg >= 0
        if is_up[0]:
            return _DAY_S if is_up.all() else float(times_s[is_up.argmin()])
        remedy = "it does not rise there within a day, so check the station"
        if is_up.any():
            rise = datetime.fromtimestamp(
                self._start_unix_s + times_s[is_up.argmax()], timezone.utc
            )
            remedy = f"its next pass starts at {rise:%Y-%m-%dT%H:%M:%SZ}"
        raise refusal("satellite_below_horizon", depth_deg=-elevations_deg[0], remedy=remedy)

    def course(self, duration_s: float | None) -> Range:
        times_s = np.linspace(0, min(self._time_in_view_s(), duration_s or np.inf), _POINTS)
        return range_through(times_s, self.ranges_and_elevations(times_s)[0])

    def warnings(self) -> list[Notice]:
        if abs(self._age_days) <= _FRESH_DAYS:
            return []
        return [
            Notice(
                "old_tle",
                age_days=abs(self._age_days),
                side="before" if self._age_days > 0 else "after",
            )
        ]
