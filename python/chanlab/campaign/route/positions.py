"""A table that says where each recording was made."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np

from ...base.arrays import Array
from ...base.errors import refusal
from ...base.notices import Notice
from ...tables.roles import GROUP_NAMES, Role
from ...tables.text_table import Table, read_table
from .table_order import on_the_earth, places_m


@dataclass(frozen=True)
class Positions:
    """What the table says of each recording, by the recording's name."""

    distances_m: dict[str, float] = field(default_factory=dict)
    places_m: dict[str, Array] = field(default_factory=dict)
    groups: dict[str, str] = field(default_factory=dict)
    group_column: str | None = None
    warnings: list[Notice] = field(default_factory=list)


def _plain(name: str) -> str:
    return (
        unicodedata.normalize("NFKC", name).replace("\\", "/").strip().casefold().removeprefix("./")
    )


def _aliases(name: str) -> set[str]:
    """Returns a recording's name with and without its folder and its extension."""
    path = PurePosixPath(_plain(name))
    data = [path.with_suffix(".sigmf-data")] if path.suffix == ".sigmf-meta" else []
    return {text for each in (path, path.with_suffix(""), *data) for text in (str(each), each.name)}


def _distances(
    table: Table, used: list[int | None], unit: str | None, origin: Sequence[float] | None
) -> tuple[Array | None, Array | None]:
    """Returns each row's distance and coordinates, as far as the table has them."""
    latitude, longitude = table.find(Role.LATITUDE), table.find(Role.LONGITUDE)
    axes = [column for axis in "xyz" if (column := table.find(Role[axis.upper()])) is not None]
    if (column := table.find_distance()) is not None:
        return table.metres(column, unit), places_m(table, unit)
    if latitude is not None and longitude is not None:
        if origin is None or len(origin) != 2 or abs(origin[0]) > 90:
            raise refusal("latitudes_need_tx_position", path=table.path)
        places = on_the_earth(table.numbers(latitude), table.numbers(longitude))
        return np.linalg.norm(places - on_the_earth(*np.array(origin)), axis=1), places
    if len(axes) > 1:
        if origin is not None and len(origin) != len(axes):
            raise refusal("tx_position_length", path=table.path, count=len(axes))
        places = np.transpose([table.metres(column, unit) for column in axes])
        return np.linalg.norm(places - np.array(origin or 0), axis=1), places
    others = [at for at in range(table.width) if at not in used and any(table.texts(at))]
    if len(others) == 1 and not axes:
        return table.metres(others[0], unit), None
    if others or None in used:
        raise refusal("no_position_column", path=table.path)
    return None, None


def _group_column(table: Table, names_at: int, wanted: str | None) -> int | None:
    if wanted:
        return table.column(wanted)
    headed = [at for pattern in GROUP_NAMES for at in table.matching(pattern) if at != names_at]
    return next((at for at in headed if len(set(table.texts(at))) > 1), None)


def _group_names(table: Table, column: int) -> list[str]:
    """One name in several spellings is one name."""
    spellings: dict[str, str] = {}
    cells = table.texts(column)
    return [
        spellings.setdefault(" ".join(cell.casefold().rstrip(".").split()), cell) for cell in cells
    ]


def read_positions(
    path: str,
    recordings: Sequence[str],
    unit: str | None,
    origin: Sequence[float] | None,
    group_column: str | None = None,
) -> Positions:
    table, by_alias = read_table(path, may_be_words=True), dict[str, list[str]]()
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
    group_at = _group_column(table, names_at, group_column)
    labels = [""] * len(table.rows) if group_at is None else _group_names(table, group_at)
    distances_m, places = _distances(table, [names_at, group_at], unit, origin)
    known = np.array([_plain(cell) in by_alias for cell in table.texts(names_at)])
    table.skip(known, "that name no recording")
    if distances_m is not None:
        table.skip(~known | (distances_m > 0), "without a distance above 0")
    heading = None if group_at is None else table.name(group_at)
    found = Positions(group_column=heading, warnings=table.warnings)
    for row in np.flatnonzero(known):
        cell, line = table.rows[row][names_at], table.lines[row]
        name, *others = by_alias[_plain(cell)]
        if others:
            raise refusal(
                "recording_name_unclear", path=path, cell=cell, name=name, others=others[0]
            )
        if labels[row] and found.groups.setdefault(name, labels[row]) != labels[row]:
            raise refusal("second_group", path=path, line=line, name=name)
        if distances_m is None or not distances_m[row] > 0:
            continue
        if found.distances_m.setdefault(name, float(distances_m[row])) != distances_m[row]:
            raise refusal("second_place", path=path, line=line, name=name)
        if places is not None:
            found.places_m[name] = places[row]
    return found
