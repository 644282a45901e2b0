"""Where a receiver was at each time, from a GPX file or a table."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ...base.arrays import Array
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.text_files import read_text
from ...tables.roles import DATES, TIME_STAMPS, Role
from ...tables.text_table import Table, read_table
from ...tables.times import parse_time, unix_time
from ...tables.unit_names import TIME

_MOST_BYTES = 256 << 20
_DAY_S = 86_400
# Unix times from 1973 on, in seconds or thousandths of them. No track counts so far from its start.
_LEAST_UNIX = 1e8
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)z?", re.I)

Clock = Literal["elapsed", "unix", "day"]  # seconds after the sounding's start, 1970, or midnight


@dataclass
class Track:
    path: str
    clock: Clock
    times_s: Array  # rising
    columns: dict[
        str, Array
    ]  # latitude_deg and longitude_deg; x_m, y_m and perhaps z_m; or distance_m
    has_zone: bool = True
    warnings: list[Notice] = field(default_factory=list)


def _stamps(path: str, texts: list[str]) -> tuple[Array, bool]:
    """Returns Unix times, with NaN for a blank one. Also whether all of them name their zone."""
    times = [parse_time(text) if text else None for text in texts]
    if wrong := [text for text, time in zip(texts, times, strict=True) if text and not time]:
        raise refusal("bad_track_time", path=path, wrong=wrong[0])
    seconds = np.array([unix_time(time) if time else np.nan for time in times])
    return seconds, all(time.tzinfo for time in times if time)


def _first_named(table: Table, patterns: tuple[str, ...]) -> int | None:
    for pattern in patterns:
        found = table.matching(pattern)
        if len(found) > 1:
            names = " and ".join(map(table.name, found))
            raise refusal("track_columns_unclear", path=table.path, names=names)
        if found:
            return found[0]
    return None


def _degrees(table: Table, column: int, letters: str) -> Array:
    """`letters` name the two hemispheres. One may follow each number, or fill the next column."""
    signs = np.ones(len(table.rows))
    for index, row in enumerate(table.rows):
        beside = row[column + 1].upper() if column + 1 < len(row) else ""
        own = row[column][-1:].upper()
        if own and own in letters:
            row[column] = row[column][:-1].strip()
        signs[index] = -1 if letters[1] in (own, beside) else 1
    values = table.numbers(column)
    return np.where(signs < 0, -np.abs(values), values)


def _table_times(table: Table) -> tuple[Clock, Array, bool]:
    column, date = _first_named(table, TIME_STAMPS), _first_named(table, DATES)
    if column is None and date is None:
        raise refusal("no_time_column", path=table.path)
    column = date if column is None else column
    assert column is not None
    texts = table.texts(column)
    of_day = [_TIME_OF_DAY.fullmatch(text) for text in texts]
    if any(of_day) and date is not None:
        texts = [
            day and f"{day}T{text}" for day, text in zip(table.texts(date), texts, strict=True)
        ]
    elif any(of_day):
        parts = [
            [float(each.replace(",", ".")) for each in found.groups()] if found else [np.nan] * 3
            for found in of_day
        ]
        return "day", np.array(parts) @ [3600, 60, 1], False
    if any(re.search(r"\d[:T]\d", text) for text in texts):
        return "unix", *_stamps(str(table.path), texts)
    values = table.numbers(column)
    usual = np.median(values[np.isfinite(values)]) if np.isfinite(values).any() else 0
    if usual > _LEAST_UNIX:
        return "unix", values / 1000 ** np.floor(np.log10(usual / _LEAST_UNIX) / 3), True
    if date is not None:
        raise refusal("bad_time_of_day", path=table.path, time=texts[0])
    return "elapsed", table.quantities(column, TIME), True


def _table_places(table: Table, unit: str | None) -> dict[str, Array]:
    latitude, longitude = table.find(Role.LATITUDE), table.find(Role.LONGITUDE)
    axes = {axis: table.find(Role[axis.upper()]) for axis in "xyz"}
    if latitude is not None and longitude is not None:
        return {
            "latitude_deg": _degrees(table, latitude, "NS"),
            "longitude_deg": _degrees(table, longitude, "EW"),
        }
    if axes["x"] is not None and axes["y"] is not None:
        return {f"{axis}_m": table.metres(at, unit) for axis, at in axes.items() if at is not None}
    if (distance := table.find_distance()) is not None:
        return {"distance_m": table.metres(distance, unit)}
    raise refusal("no_track_columns", path=table.path)


def _read_table(path: str, unit: str | None) -> Track:
    table = read_table(path)
    (clock, times_s, has_zone), columns = _table_times(table), _table_places(table, unit)
    return Track(path, clock, times_s, columns, has_zone, table.warnings)


def _read_gpx(path: str, text: str) -> Track:
    from defusedxml import DefusedXmlException, ElementTree

    def named(element: Any, name: str) -> list[Any]:
        return [each for each in element.iter() if each.tag.rpartition("}")[2] == name]

    try:
        root = ElementTree.fromstring(text.lstrip())
        points = named(root, "trkpt") or named(root, "rtept") or named(root, "wpt")
        places = np.array(
            [[float(each.get(name, "nan")) for name in ("lat", "lon")] for each in points]
        )
    except (ElementTree.ParseError, DefusedXmlException, ValueError) as error:
        raise refusal("bad_gpx", path=path, error=error) from None
    texts = [
        "".join(time.text or "" for time in named(each, "time")[:1]).strip() for each in points
    ]
    if not any(texts):
        raise refusal("gpx_without_times", path=path)
    columns = {"latitude_deg": places[:, 0], "longitude_deg": places[:, 1]}
    return Track(path, "unix", _stamps(path, texts)[0], columns)  # GPX times are UTC


def _usable_rows(track: Track) -> Array:
    usable = np.isfinite([track.times_s, *track.columns.values()]).all(axis=0)
    if "latitude_deg" in track.columns:
        north, east = track.columns["latitude_deg"], track.columns["longitude_deg"]
        if (wrong := usable & ((np.abs(north) > 90) | (np.abs(east) > 360))).any():
            raise refusal(
                "bad_coordinates", path=track.path, north=north[wrong][0], east=east[wrong][0]
            )
        usable &= (north != 0) | (east != 0)  # what receivers log while they have no fix
    return np.asarray(usable)


def read_track(path: str, unit: str | None = None) -> Track:
    text = read_text(path, _MOST_BYTES)
    is_gpx = text.lstrip().startswith("<") or Path(path).suffix.lower() == ".gpx"
    track = _read_gpx(path, text) if is_gpx else _read_table(path, unit)
    usable = _usable_rows(track)
    if not usable.all():
        track.warnings.append(Notice("incomplete_points", count=np.sum(~usable)))
    times_s = track.times_s[usable]
    if track.clock == "day":
        times_s = np.unwrap(times_s, period=_DAY_S)
    track.times_s, firsts = np.unique(times_s, return_index=True)
    if len(firsts) < 2:
        raise refusal("too_few_track_points", path=path, count=len(firsts))
    track.columns = {name: values[usable][firsts] for name, values in track.columns.items()}
    return track
