"""Which columns of a table hold distances, losses and levels."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.notices import Notice, Option
from ..base.units import shown
from ..tables.roles import Role
from ..tables.text_table import Table
from ..tables.unit_names import LEVEL, LOSS

_MOST_DB = 400  # No real level or loss comes near this.


class LossColumns(NamedTuple):
    distance: int
    value: int
    are_levels: bool


def find_tx_power(table: Table) -> int | None:
    return table.find(Role.TX_POWER, LEVEL)


def find_value(table: Table) -> tuple[int | None, bool]:
    """Returns the column of losses or of levels, and whether it is of levels.

    A path loss goes before a level, and a level before a loss that may be of something else.
    """
    order = Role.PATH_LOSS, Role.RECEIVED_LEVEL, Role.SOME_LEVEL, Role.SOME_LOSS
    for role in order:
        if (column := table.find(role, LEVEL)) is not None:
            others = {at for each in order for at in table.matching(each, LEVEL)} - {column}
            if names := " or ".join(shown(table.name(at)) for at in sorted(others)):
                table.warnings.append(Notice("column_chosen", name=table.name(column), names=names))
            return column, role in (Role.RECEIVED_LEVEL, Role.SOME_LEVEL)
    return None, False


def is_path_gain(table: Table, column: int) -> bool:
    """Such a level is already against the transmit power."""
    return column in table.matching(Role.PATH_GAIN)


def levels_dbm(table: Table, column: int) -> Array:
    if table.unit(column, LEVEL) is None:
        values = table.numbers(column)
        values = values[np.isfinite(values)]
        if len(values) and values.min() > 0 and values.max() < 1:
            raise refusal("level_unit_unclear", path=table.path, name=table.name(column))
    return _without_placeholders(table.quantities(column, LEVEL))


def losses_db(table: Table, column: int) -> Array:
    return _without_placeholders(table.quantities(column, LOSS))


def _without_placeholders(values_db: Array) -> Array:
    """Loggers write such as -999 or 2147483647 where they have no reading."""
    return np.where(np.abs(values_db) < _MOST_DB, values_db, np.nan)


def _unnamed_value(table: Table, column: int) -> bool:
    """Tells whether it holds levels, by its unit, or else by its sign."""
    unit = table.unit(column, LEVEL)
    are_levels = bool(np.nansum(table.numbers(column)) < 0) or bool(unit and unit.symbol != "dB")
    kind, other = ("levels", "loss_column") if are_levels else ("losses", "level_column")
    table.warnings.append(
        Notice("level_column_assumed", name=table.name(column), kind=kind, other=Option(other))
    )
    return are_levels


def loss_columns(
    table: Table, distance: str | None, loss: str | None, level: str | None
) -> LossColumns:
    """The arguments are the user's own choices. Of two columns, one tells the other."""
    distance_at = table.column(distance) if distance else table.find_distance()
    value_at: int | None
    if named := loss or level:
        value_at, are_levels = table.column(named), level is not None
    else:
        value_at, are_levels = find_value(table)
    numeric = table.columns_with_digits()
    others = [at for at in numeric if at not in (distance_at, value_at)]
    if len(numeric) == 2 and distance_at is None:
        distance_at = others.pop(0)
        table.warnings.append(Notice("distance_column_assumed", name=table.name(distance_at)))
    is_excluded = others and Role.NO_RECEIVED_LEVEL.is_part_of(table.name(others[0]))
    if len(numeric) == 2 and value_at is None and not is_excluded:
        value_at = others[0]
        are_levels = _unnamed_value(table, value_at)
    if distance_at is None or value_at is None or value_at == distance_at:
        names = ", ".join(map(table.name, range(min(table.width, 12))))
        raise refusal("level_columns_unclear", path=table.path, names=names)
    return LossColumns(distance_at, value_at, are_levels)


def warn_of_unused_gains(table: Table) -> None:
    if unused := [at for at in table.matching(Role.BUDGET_TERM) if at not in table.units_read]:
        names = " or ".join(shown(table.name(at)) for at in unused)
        table.warnings.append(Notice("losses_uncorrected", names=names))
