"""A table that says where each recording was made."""

import unicodedata
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from ...base.arrays import Array
from ...base.errors import refusal
from ...base.notices import Notice
from ...tables.roles import Role
from ...tables.text_table import Table, read_table

_EARTH_RADIUS_M = 6_371_009.0


def _plain(name: str) -> str:
    return (
        unicodedata.normalize("NFKC", name).replace("\\", "/").strip().casefold().removeprefix("./")
    )


def _aliases(name: str) -> set[str]:
    """Returns a recording's name with and without its folder and its extension."""
    path = PurePosixPath(_plain(name))
    data = [path.with_suffix(".sigmf-data")] if path.suffix == ".sigmf-meta" else []
    return {text for each in (path, path.with_suffix(""), *data) for text in (str(each), each.name)}


def on_the_earth(latitudes: Array, longitudes: Array) -> Array:
    north, east = np.radians(latitudes), np.radians(longitudes)
    towards = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return np.asarray(_EARTH_RADIUS_M * np.transpose(towards))


def _distances(
    table: Table, names_at: int, unit: str | None, origin: Sequence[float] | None
) -> Array:
    latitude, longitude = table.find(Role.LATITUDE), table.find(Role.LONGITUDE)
    axes = [column for axis in "xyz" if (column := table.find(Role[axis.upper()])) is not None]
    if (column := table.find_distance()) is not None:
        return table.metres(column, unit)
    if latitude is not None and longitude is not None:
        if origin is None or len(origin) != 2 or abs(origin[0]) > 90:
            raise refusal("latitudes_need_tx_position", path=table.path)
        places = on_the_earth(table.numbers(latitude), table.numbers(longitude))
        return np.asarray(np.linalg.norm(places - on_the_earth(*np.array(origin)), axis=1))
    if len(axes) > 1:
        if origin is not None and len(origin) != len(axes):
            raise refusal("tx_position_length", path=table.path, count=len(axes))
        places = np.transpose([table.metres(column, unit) for column in axes])
        return np.asarray(np.linalg.norm(places - np.array(origin or 0), axis=1))
    others = [
        column for column in range(table.width) if column != names_at and any(table.texts(column))
    ]
    if len(others) == 1 and not axes:
        return table.metres(others[0], unit)
    raise refusal("no_position_column", path=table.path)


def read_distances(
    path: str, recordings: Sequence[str], unit: str | None, origin: Sequence[float] | None
) -> tuple[dict[str, float], list[Notice]]:
    """Returns the distance of each recording that the table names, and warnings."""
    table, by_alias = read_table(path), dict[str, list[str]]()
    for name in recordings:
        for alias in _aliases(name):
            by_alias.setdefault(alias, []).append(name)
    matches = [
        sum(_plain(cell) in by_alias for cell in table.texts(column))
        for column in range(table.width)
    ]
    if not any(matches):
        raise refusal("no_recording_named", path=path)
    headed = table.find(Role.FILE) if matches.count(max(matches)) > 1 else None
    names_at = int(np.argmax(matches)) if headed is None else headed
    distances_m, found = _distances(table, names_at, unit, origin), dict[str, float]()
    known = np.array([_plain(cell) in by_alias for cell in table.texts(names_at)])
    table.skip(known, "that name no recording")
    table.skip(~known | (distances_m > 0), "without a distance above 0")
    for row in np.flatnonzero(known & (distances_m > 0)):
        cell = table.rows[row][names_at]
        name, *others = by_alias[_plain(cell)]
        if others:
            raise refusal(
                "recording_name_unclear", path=path, cell=cell, name=name, others=others[0]
            )
        if found.setdefault(name, float(distances_m[row])) != distances_m[row]:
            raise refusal("second_place", path=path, line=table.lines[row], name=name)
    return found, table.warnings
