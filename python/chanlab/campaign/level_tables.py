"""Path-loss fits and building surveys, from tables."""

import contextlib
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, refusal
from ..base.notices import Notice
from ..base.results import Inline
from ..propagation.loss_readings import Readings, fit_warnings
from ..propagation.path_loss_fit import PathLossFit, fit_path_loss
from ..tables.roles import Role
from ..tables.text_table import Table, read_table
from .level_columns import (
    LossColumns,
    find_tx_power,
    find_value,
    is_path_gain,
    levels_dbm,
    loss_columns,
    losses_db,
    warn_of_unused_gains,
)
from .lost_readings import limits_db, says_no_signal, sensitivity_warnings
from .route.table_order import order_in_time, places_m
from .survey import Building, Reading, survey

_FACING = re.compile(r"(?i)front.*|fac(es|ing).*|incident|toward.*|tx|transmitter|y(es)?|true|x")


@dataclass(frozen=True, kw_only=True)
class TableFit:
    fit: Inline[PathLossFit]
    distance_column: str
    value_column: str
    from_levels: bool
    columns: list[dict[str, str]]
    warnings: list[Notice]


@dataclass(frozen=True, kw_only=True)
class Survey:
    buildings: list[Building]
    columns: list[dict[str, str]]
    warnings: list[Notice]


def _sent_dbm(table: Table, column: str | None, given_dbm: float | None) -> Array | float | None:
    if given_dbm is None:
        at = table.column(column) if column else find_tx_power(table)
        return None if at is None else levels_dbm(table, at)
    with contextlib.suppress(InputError):  # the option settles a doubt between columns
        if (at := find_tx_power(table)) is not None:
            table.warnings.append(Notice("tx_power_column_unused", name=table.name(at)))
    return given_dbm


class _Losses(NamedTuple):
    values_db: Array
    sent_dbm: Array | float | None  # This is what a sensitivity is subtracted from.
    no_signal: Array


def _from_levels(
    table: Table, column: int, tx_power: str | None, tx_power_dbm: float | None, needs_power: bool
) -> _Losses:
    received_dbm = levels_dbm(table, column)
    is_gain = is_path_gain(table, column) and not tx_power
    sent_dbm = (tx_power_dbm or 0) if is_gain else _sent_dbm(table, tx_power, tx_power_dbm)
    if sent_dbm is None:
        if needs_power:
            raise refusal("frequency_needs_losses")
        table.warnings.append(Notice("tx_power_unknown"))
        sent_dbm = 0
    warn_of_unused_gains(table)
    return _Losses(sent_dbm - received_dbm, sent_dbm, says_no_signal(table, column, received_dbm))


def _from_losses(
    table: Table,
    columns: LossColumns,
    tx_power: str | None,
    tx_power_dbm: float | None,
    has_sensitivity: bool,
) -> _Losses:
    """A column of levels holds path gains here."""
    column, sent_dbm = columns.value, None
    values_db = -levels_dbm(table, column) if columns.are_levels else losses_db(table, column)
    if has_sensitivity:
        if (sent_dbm := _sent_dbm(table, tx_power, tx_power_dbm)) is None:
            raise refusal("sensitivity_needs_tx_power", name=table.name(column))
        warn_of_unused_gains(table)
    elif tx_power or tx_power_dbm is not None:
        table.warnings.append(Notice("tx_power_unused"))
    return _Losses(values_db, sent_dbm, says_no_signal(table, column, values_db))


def _readings(
    table: Table,
    distances_m: Array,
    losses: _Losses,
    sensitivity_dbm: float | None,
    unit: str | None,
) -> Readings:
    limits = np.full(len(distances_m), np.inf)
    if sensitivity_dbm is not None and losses.sent_dbm is not None:
        limits = limits_db(losses.values_db, losses.sent_dbm, sensitivity_dbm)
    is_lost = losses.no_signal & (distances_m > 0)
    usable = is_lost | ((distances_m > 0) & np.isfinite(losses.values_db))
    is_unclear = (distances_m > 0) & ~usable & (sensitivity_dbm is not None)
    usable &= ~np.isnan(limits)
    table.skip(usable | is_unclear, "without a value and a distance above 0")
    table.skip(~is_unclear, Notice("with_unknown_words"))
    if sensitivity_dbm is None:
        table.skip(~is_lost, Notice("without_reading"))
        usable &= ~is_lost
    order = order_in_time(table)
    readings = Readings.of(distances_m, losses.values_db, limits, places_m(table, unit))
    return readings.part(order[usable[order]])


def path_loss_of_table(
    path: str,
    *,
    distance: str | None,
    loss: str | None,
    level: str | None,
    tx_power: str | None,
    unit: str | None,
    tx_power_dbm: float | None,
    carrier_hz: float | None,
    sensitivity_dbm: float | None = None,
) -> TableFit:
    """The first four options name columns."""
    table = read_table(path)
    columns = loss_columns(table, distance, loss, level)
    distances_m = table.metres(columns.distance, unit)
    has_sensitivity = sensitivity_dbm is not None
    if columns.are_levels and not (has_sensitivity and is_path_gain(table, columns.value)):
        losses = _from_levels(table, columns.value, tx_power, tx_power_dbm, bool(carrier_hz))
    else:
        losses = _from_losses(table, columns, tx_power, tx_power_dbm, has_sensitivity)
    readings = _readings(table, distances_m, losses, sensitivity_dbm, unit)
    if readings.lost.any() and not readings.can_be_fitted:
        raise refusal("few_over_sensitivity", count=np.sum(~readings.lost))
    fit = fit_path_loss(readings, carrier_hz)
    table.warn_of_mixed_sets(table.units_read)
    bend_db = fit.best_law.loss_db(readings.distances_m) - fit.loss_db(readings.distances_m)
    table.warnings += fit_warnings(readings, fit.exponent.number, bend_db)
    if sensitivity_dbm is not None:
        table.warnings += sensitivity_warnings(fit, sensitivity_dbm)
    return TableFit(
        fit=fit,
        distance_column=table.name(columns.distance),
        value_column=table.name(columns.value),
        from_levels=columns.are_levels,
        columns=table.columns_read(),
        warnings=table.warnings,
    )


def _word(table: Table, row: int, cell: str, starts: dict[str, Any]) -> Any:
    for start, meaning in starts.items():
        if cell.lower().startswith(start) if start else not cell:
            return meaning
    wanted = " or ".join(filter(None, starts))
    raise refusal(
        "bad_survey_cell", path=table.path, line=table.lines[row], cell=cell, wanted=wanted
    )


def _facing_rows(table: Table, column: int | None) -> list[bool]:
    if column is None:
        return [False] * len(table.rows)
    cells = table.texts(column)
    is_flag = set(cells) <= {"", "0", "1"}  # and not the numbers of the sides
    facing = [bool(_FACING.fullmatch(cell)) or (is_flag and cell == "1") for cell in cells]
    if not any(facing):
        table.warnings.append(Notice("front_side_assumed", name=table.name(column)))
    return facing


def _labels(table: Table, column: int | None) -> list[str]:
    """One name in several spellings is one name. A blank one is that above, as in merged cells."""
    if column is None:
        return [""] * len(table.rows)
    cells, spellings, labels = table.texts(column), dict[str, str](), [""]
    for cell in cells:
        key = " ".join(cell.casefold().rstrip(".").split())
        labels.append(spellings.setdefault(key, cell) if cell else labels[-1])
    if filled := sum(
        label != "" and not cell for label, cell in zip(labels[1:], cells, strict=True)
    ):
        table.warnings.append(Notice("blanks_filled", filled=filled, name=table.name(column)))
    return labels[1:]


def _survey_levels(table: Table, column: int, are_levels: bool) -> Array:
    """Where the transmit power changes, they are brought to that of the first row."""
    if not are_levels:
        return -losses_db(table, column)
    levels = levels_dbm(table, column)
    if (sent_at := find_tx_power(table)) is None:
        return levels
    sent = levels_dbm(table, sent_at)
    return np.asarray(levels - sent + next(iter(sent[np.isfinite(sent)]), 0))


def survey_of_table(path: str, unit: str | None) -> Survey:
    table = read_table(path)
    level_at, are_levels = find_value(table)
    found = {
        "location": table.find(Role.LOCATION),
        "place": table.find(Role.PLACE),
        "level": level_at,
    }
    if missing := [name for name, column in found.items() if column is None]:
        raise refusal("missing_columns", path=path, missing=" or ".join(missing))
    building_at, scan_at = table.find(Role.BUILDING), table.find(Role.SCAN)
    levels, distance_at = _survey_levels(table, level_at or 0, are_levels), table.find_distance()
    distances_m = (
        np.full(len(levels), np.nan) if distance_at is None else table.metres(distance_at, unit)
    )
    table.skip(np.isfinite(levels), "without a level")
    table.warn_of_mixed_sets([building_at, scan_at])
    facing = _facing_rows(table, table.find(Role.SIDE))
    cells = [_labels(table, column) for column in (building_at, found["location"], found["place"])]
    cells.append([""] * len(table.rows) if scan_at is None else table.texts(scan_at))
    scans = {"": "vertical", "v": "vertical", "b": "broadside", "h": "broadside", "e": "end-on"}
    readings = [
        Reading(
            building,
            location,
            _word(table, row, place, {"in": True, "out": False}),
            _word(table, row, scan, scans),
            levels[row],
            distances_m[row],
            facing[row],
        )
        for row, (building, location, place, scan) in enumerate(zip(*cells, strict=True))
        if np.isfinite(levels[row])
    ]
    buildings, warnings = survey(readings)
    return Survey(
        buildings=buildings,
        columns=table.columns_read(),
        warnings=table.warnings + warnings,
    )
