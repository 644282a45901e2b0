"""Path-loss fits and building surveys, from tables."""

import re
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, shown
from ..formats.tables import DISTANCE, Table, read_table
from ..propagation.path_loss_fit import fit_path_loss
from ..propagation.survey import Reading, survey

_LOSS, _LEVEL = r"loss|atten|^pl\b|^pl_", r"rssi|rsrp|level|received|rx|signal|^power|^pr\b"


def _columns(
    table: Table, distance: str | None, loss: str | None, level: str | None
) -> tuple[int, int, bool]:
    """Those of the distance and the values, and whether these are levels."""
    numeric = table.columns_with_digits()
    distance_at = table.column(distance) if distance else table.find(DISTANCE)
    if named := loss or level:
        value_at, are_levels = table.column(named), level is not None
    elif (found := table.find(_LOSS)) is not None or (found := table.find(_LEVEL)) is not None:
        value_at, are_levels = found, not re.search(_LOSS, table.name(found), re.I)
    elif len(numeric) == 2:
        value_at = numeric[0] if distance_at == numeric[1] else numeric[1]
        are_levels = bool(np.nansum(table.numbers(value_at)) < 0)
    else:
        value_at, are_levels = -1, False
    if distance_at is None and len(numeric) == 2 and value_at in numeric:
        distance_at = numeric[0] if value_at == numeric[1] else numeric[1]
    if distance_at is None or value_at in (-1, distance_at):
        names = ", ".join(map(table.name, range(min(table.width, 12))))
        raise InputError(
            f"{table.path} has {names}; give --distance-column, and --loss-column or --level-column"
        )
    return distance_at, value_at, are_levels


def path_loss_of_table(
    path: str,
    *,
    distance: str | None,
    loss: str | None,
    level: str | None,
    unit: str | None,
    tx_power_dbm: float | None,
    carrier_hz: float | None,
) -> tuple[dict[str, Any], Array, Array]:
    """The fit, and its distances and losses."""
    table = read_table(path)
    distance_at, value_at, are_levels = _columns(table, distance, loss, level)
    distances_m, values = table.metres(distance_at, unit), table.numbers(value_at)
    if are_levels and carrier_hz and tx_power_dbm is None:
        raise InputError("--frequency needs losses; give --tx-power to turn levels into them")
    usable = (distances_m > 0) & np.isfinite(values)
    table.skip(usable, "without a value and a distance above 0")
    distances_m, losses_db = (
        distances_m[usable],
        ((tx_power_dbm or 0) - values if are_levels else values)[usable],
    )
    result = fit_path_loss(distances_m, losses_db, carrier_hz)
    if result["exponent"] < 0:
        table.warnings.append(
            "the loss falls with distance; if these are levels, give --level-column"
        )
    names = {"distance_column": table.name(distance_at), "value_column": table.name(value_at)}
    return (
        {**result, **names, "from_levels": are_levels, "warnings": table.warnings},
        distances_m,
        losses_db,
    )


def _word(table: Table, row: int, cell: str, starts: dict[str, Any]) -> Any:
    for start, meaning in starts.items():
        if cell.lower().startswith(start) if start else not cell:
            return meaning
    wanted = " or ".join(filter(None, starts))
    raise InputError(
        f"{table.path}: line {table.lines[row]} has {shown(cell)}; start it with {wanted}"
    )


def survey_of_table(path: str, unit: str | None) -> dict[str, Any]:
    table = read_table(path)
    patterns = {"location": "^loc|^area", "place": "^place|inside|outside", "level": _LEVEL}
    found = {name: table.find(pattern) for name, pattern in patterns.items()}
    if missing := [name for name, column in found.items() if column is None]:
        raise InputError(f"{path} has no column headed {' or '.join(missing)}; add it")

    def texts(column: int | None) -> list[str]:
        return [""] * len(table.rows) if column is None else table.texts(column)

    levels, distance_at = table.numbers(found["level"] or 0), table.find(DISTANCE)
    distances_m = (
        np.full(len(levels), np.nan) if distance_at is None else table.metres(distance_at, unit)
    )
    table.skip(np.isfinite(levels), "without a level")
    cells = [
        texts(column)
        for column in (
            table.find("^build|^house"),
            found["location"],
            found["place"],
            table.find("^scan|^polar"),
        )
    ]
    scans = {"": "vertical", "v": "vertical", "b": "broadside", "h": "broadside", "e": "end-on"}
    readings = [
        Reading(
            building,
            location,
            _word(table, row, place, {"in": True, "out": False}),
            _word(table, row, scan, scans),
            levels[row],
            distances_m[row],
        )
        for row, (building, location, place, scan) in enumerate(zip(*cells, strict=True))
        if np.isfinite(levels[row])
    ]
    return {"buildings": survey(readings), "warnings": table.warnings}
