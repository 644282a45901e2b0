"""Where and in what order the readings of a table were made, if it says so."""

import contextlib
import re

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError
from ...tables.roles import DATES, TIME_STAMPS, Role
from ...tables.text_table import Table

_EARTH_RADIUS_M = 6_371_009.0
_SORTS_AS_TEXT = re.compile(r"\d{4}[-/]\d\d[-/]\d\d([T ]\d\d:.*)?|\d\d:\d\d:.*")


def on_the_earth(latitudes: Array, longitudes: Array) -> Array:
    north, east = np.radians(latitudes), np.radians(longitudes)
    towards = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return np.asarray(_EARTH_RADIUS_M * np.transpose(towards))


def _changing(table: Table, role: Role) -> int | None:
    """A log may hold the place of each end, and only the one that moves matters."""
    found = table.matching(role.value.part.replace("^", "^([rt]x.|gps.)?"))
    if len(found) > 1:
        found = [column for column in found if len(set(table.texts(column)) - {""}) > 1]
    return found[0] if len(found) == 1 else None


def _coordinates(table: Table, unit: str | None) -> Array | None:
    north, east = _changing(table, Role.LATITUDE), _changing(table, Role.LONGITUDE)
    if north is not None and east is not None:
        latitudes, longitudes = table.numbers(north), table.numbers(east)
        has_fix = (np.abs(latitudes) <= 90) & ((latitudes != 0) | (longitudes != 0))
        table.units_read |= {north: "degrees", east: "degrees"}
        return on_the_earth(np.where(has_fix, latitudes, np.nan), longitudes)
    x, y, z = (_changing(table, role) for role in (Role.X, Role.Y, Role.Z))
    if x is None or y is None:
        return None
    return np.transpose([table.metres(column, unit) for column in (x, y, z) if column is not None])


def places_m(table: Table, unit: str | None) -> Array | None:
    """Returns each row's coordinates. A row that lacks them is put between its neighbours."""
    try:
        places = _coordinates(table, unit)
    except InputError:  # The fit needs only the distances.
        return None
    if places is None or (known := np.isfinite(places).all(axis=1)).mean() < 0.5:
        return None
    rows = np.arange(len(places))
    return np.transpose([np.interp(rows, rows[known], each[known]) for each in places.T])


def order_in_time(table: Table) -> Array:
    """Returns the rows in the order of their times, or else as they stand."""
    keys = []
    for patterns in TIME_STAMPS, DATES:
        column = next((found[0] for each in patterns if (found := table.matching(each))), None)
        if column is None:
            continue
        if all(map(_SORTS_AS_TEXT.fullmatch, texts := table.texts(column))):
            keys.append(np.array(texts))
            continue
        with contextlib.suppress(InputError):
            keys.append(table.numbers(column))
    are_whole = all(key.dtype.kind == "U" or np.isfinite(key).all() for key in keys)
    return np.lexsort(keys) if keys and are_whole else np.arange(len(table.rows))
