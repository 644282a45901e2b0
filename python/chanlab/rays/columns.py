"""What each column of a list of rays holds, and its numbers."""

import re

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.units import shown
from ..tables.roles import Role
from ..tables.text_table import Table

Columns = dict[Role, int]
GAIN_SIZES = Role.GAIN, Role.AMPLITUDE, Role.POWER, Role.LOSS
GAIN_ROLES = Role.REAL, Role.IMAGINARY, *GAIN_SIZES, Role.PHASE
_ROLES = Role.TIME, Role.SNAPSHOT, Role.RX, Role.TX, Role.PATH, Role.DELAY, *GAIN_ROLES
_NOT_A_NUMBER = ("", "nan", "na", "n/a", "#n/a")


def _is_all_zero(table: Table, column: int) -> bool:
    return all(re.fullmatch(r"[-+]?[0.,]*", cell) for cell in table.texts(column))


def _check_unused(table: Table, column: int) -> None:
    """Refuses a column that might change the channel."""
    name = table.header[column]
    if _is_all_zero(table, column):
        return
    if Role.DOPPLER.is_part_of(name):
        raise refusal("unplayable_column", path=table.path, name=name)
    # The index that pandas writes has no name, and comes first.
    if not Role.RAY_LABEL.is_all_of(name) or (column and not name):
        raise refusal("unknown_ray_column", path=table.path, name=table.name(column))


def find_columns(table: Table) -> Columns:
    columns: Columns = {}
    unused = []
    for column, name in enumerate(table.header):
        role = next((each for each in _ROLES if each.is_all_of(name)), None)
        if role is None:
            unused.append(column)
        elif columns.setdefault(role, column) != column:
            raise refusal(
                "duplicate_ray_column", path=table.path, name=table.name(columns[role]), other=name
            )
    if Role.DELAY not in columns:
        found = shown(", ".join(table.header)) if table.header else "missing"
        raise refusal("no_delay_column", path=table.path, found=found)
    for column in unused:
        _check_unused(table, column)
    return columns


def position_columns(table: Table) -> list[int]:
    return [column for column, name in enumerate(table.header) if Role.POSITION.is_all_of(name)]


def holds_nothing(table: Table, column: int) -> Array:
    return np.array([cell.lower() in _NOT_A_NUMBER for cell in table.texts(column)], bool)


def refuse_cells(table: Table, column: int, is_wrong: Array, remedy: str) -> None:
    """Names the first wrong one, if there is any."""
    if is_wrong.any():
        row = int(np.argmax(is_wrong))
        cell = table.rows[row][column]
        raise refusal(
            "bad_ray_cell",
            path=table.path,
            line=table.lines[row],
            cell=shown(cell) if cell else "nothing",
            name=table.name(column),
            remedy=remedy,
        )


def whole_numbers(table: Table, column: int) -> Array:
    numbers = table.numbers(column)
    is_right = (numbers >= 0) & (numbers < 2**53) & (numbers == np.round(numbers))
    refuse_cells(table, column, ~is_right, "give a whole number, counted from 0 or 1")
    return numbers.astype(np.int64)
