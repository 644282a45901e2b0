"""A table with a row for each ray of each snapshot, in any order."""

import math
from pathlib import Path

import numpy as np

from ..base.arrays import Array
from ..base.errors import errors_about, refusal
from ..base.memory import check_memory
from ..base.notices import Notice
from ..base.units import counted, quantity
from ..tables.roles import Role
from ..tables.text_table import Table, read_table
from ..tables.unit_names import TIME
from .axes import LINK_AXES, FileRays
from .columns import (
    GAIN_ROLES,
    Columns,
    find_columns,
    holds_nothing,
    position_columns,
    refuse_cells,
    whole_numbers,
)
from .listed_gains import listed_gains
from .time_grid import fitted_grid, snapshot_numbers
from .values import marks_absence

# A few rows can name far more antennas and snapshots than memory holds.
_MOST_GAINS = 1 << 25
_SMALL_GAINS = 1 << 20
_MOST_GAINS_PER_ROW = 1000  # A larger list that is emptier than this has a slip in a number.
_BYTES_PER_GAIN = 72  # A gain and its delay are held three times while they are checked.


def _has_gain(table: Table, columns: Columns) -> Array:
    has_gain = np.zeros(len(table.rows), bool)
    for role, column in columns.items():
        if role in GAIN_ROLES:
            has_gain |= ~holds_nothing(table, column) & (table.numbers(column) != 0)
    return has_gain


def _delays(table: Table, columns: Columns) -> Array:
    """Returns the delays, with NaN in a row that is no ray.

    Such a row still counts for the snapshots and the antennas.
    """
    column = columns[Role.DELAY]
    delays_s = table.quantities(column, TIME)
    is_unknown = holds_nothing(table, column)
    refuse_cells(table, column, np.isnan(delays_s) & ~is_unknown, "give a finite number")
    is_absent = marks_absence(delays_s)
    if is_absent.any():
        has_gain = _has_gain(table, columns)
        # NaN is a mark that programs write. An empty cell beside a gain is more likely a slip.
        is_empty = np.array([not cell for cell in table.texts(column)], bool)
        refuse_cells(table, column, is_empty & has_gain, "give the delay, or remove the row")
        table.skip(~(is_absent & has_gain), "with a gain but no delay")
    return np.where(is_absent, np.nan, delays_s)


def _antennas(table: Table, columns: Columns) -> list[Array]:
    """Returns each row's output and input, from 0. The file counts from 1 unless either has a 0."""
    given = {
        role: whole_numbers(table, columns[role]) for role in (Role.RX, Role.TX) if role in columns
    }
    first = 0 if any(0 in numbers for numbers in given.values()) else 1
    for role, numbers in given.items():
        count = int(numbers.max()) - first + 1
        if silent := count - len(np.unique(numbers)):
            table.warnings.append(
                Notice(
                    "silent_antennas",
                    name=role.name.lower(),
                    first=first,
                    count=count,
                    silent=silent,
                )
            )
    only_one = np.full(len(table.rows), first)
    return [given.get(role, only_one) - first for role in (Role.RX, Role.TX)]


def _interval(
    table: Table, column: int, times_s: Array, numbers: Array, given_s: float | None
) -> float | None:
    if not numbers.any():
        refuse_cells(table, column, times_s != times_s[0], "give one time to each snapshot")
        return None
    grid = fitted_grid(times_s, numbers)
    remedy = (
        f"the times are not on an even grid (steps of {quantity(grid.step_s, 's', 6)} fit the "
        "ends), so give even ones with enough digits, or only a column snapshot and interval_s"
    )
    refuse_cells(table, column, grid.is_off, remedy)
    # The user's interval may be the very one that was rounded in print.
    if given_s and abs(given_s - grid.step_s) * numbers.max() <= grid.tolerance_s:
        return given_s
    return grid.step_s


def _snapshots(table: Table, columns: Columns, given_s: float | None) -> tuple[Array, float | None]:
    """Returns each row's snapshot, from 0, and the interval if there are times."""
    numbers, interval_s = np.zeros(len(table.rows), np.int64), None
    if Role.SNAPSHOT in columns:
        numbers = whole_numbers(table, columns[Role.SNAPSHOT])
        if numbers.min() > 1:
            table.warnings.append(Notice("starts_at_first_snapshot", number=numbers.min()))
        numbers -= numbers.min()
    if (column := columns.get(Role.TIME)) is not None:
        times_s = table.quantities(column, TIME)
        refuse_cells(table, column, np.isnan(times_s), "give a number")
        numbers = numbers if Role.SNAPSHOT in columns else snapshot_numbers(times_s)
        interval_s = _interval(table, column, times_s, numbers, given_s)
        if interval_s and times_s.min() != 0:
            table.warnings.append(Notice("starts_at_first_time", time_s=times_s.min()))
    count = int(numbers.max()) + 1
    if empty := count - len(np.unique(numbers)):
        apart = f", {quantity(interval_s, 's')} apart," if interval_s else ""
        table.warnings.append(
            Notice("snapshots_without_rays", count=count, apart=apart, empty=empty)
        )
    return numbers, interval_s


def _refuse_merged_snapshots(table: Table, columns: Columns, places: Array, is_ray: Array) -> None:
    """Rays of different times or links must not be added up as if they were of one."""
    remedy = "tell such rows apart by a column snapshot, time_s, rx or tx"
    has_clusters = any("cluster" in name.lower() for name in table.header)  # each counts anew
    if Role.PATH in columns and not has_clusters:
        labelled = np.vstack([places, np.nan_to_num(table.numbers(columns[Role.PATH]))])
        is_repeat = np.zeros(len(table.rows), bool)
        is_repeat[is_ray] = _path_numbers(labelled[:, is_ray], []) > 0
        refuse_cells(
            table, columns[Role.PATH], is_repeat, f"that path is listed twice, so {remedy}"
        )
    if Role.TIME in columns or Role.SNAPSHOT in columns:
        return
    _, first_rows, link = np.unique(places, axis=1, return_index=True, return_inverse=True)
    for column in position_columns(table):
        cells = np.array(table.texts(column))
        moves = f"the position changes, so {remedy}, or remove that column"
        refuse_cells(table, column, cells != cells[first_rows[link]], moves)


def _path_numbers(places: Array, ranks: list[Array]) -> Array:
    """Counts the rays that share a column of `places`. The last of `ranks` orders them first."""
    order = np.lexsort([*ranks, *places])
    positions = np.arange(len(order))
    starts_group = np.diff(places[:, order], axis=1, prepend=-1).any(axis=0)
    numbers = np.empty_like(positions)
    numbers[order] = positions - np.maximum.accumulate(np.where(starts_group, positions, 0))
    return numbers


def _shared_where_equal(delays_s: Array) -> Array:
    for axis in (LINK_AXES.index(name) for name in LINK_AXES if name != "path"):
        first = delays_s.take([0], axis)
        if np.array_equal(np.broadcast_to(first, delays_s.shape), delays_s, equal_nan=True):
            delays_s = first
    return delays_s


def listed_rays(path: Path, given_interval_s: float | None) -> FileRays:
    table = read_table(path, may_be_empty=True)
    columns = find_columns(table)
    if not table.rows:
        return FileRays(np.zeros(0), ("path",), np.zeros(0), ("path",), "it has no rows")
    snapshots, interval_s = _snapshots(table, columns, given_interval_s)
    places = np.array([*_antennas(table, columns), snapshots])
    outputs, inputs, count = (int(last) + 1 for last in places.max(axis=1))
    delays_s = _delays(table, columns)
    is_ray = ~np.isnan(delays_s)
    _refuse_merged_snapshots(table, columns, places, is_ray)
    gains = listed_gains(table, columns, is_ray)
    # The order of the rows must make no difference.
    ranks = [gains.imag, gains.real, delays_s]
    ranks += [table.numbers(columns[Role.PATH])] if Role.PATH in columns else []
    paths = _path_numbers(places[:, is_ray], [rank[is_ray] for rank in ranks])

    shape = (outputs, inputs, int(paths.max(initial=-1)) + 1, count)
    facts = f"its rows span {outputs:,} × {inputs:,} antennas and {counted(count, 'snapshot')}"
    size = math.prod(max(length, 1) for length in shape)
    if size > _MOST_GAINS:
        raise refusal("ray_list_too_large", path=path, facts=facts)
    if size > max(_SMALL_GAINS, _MOST_GAINS_PER_ROW * len(table.rows)):
        raise refusal("ray_list_too_sparse", path=path, facts=facts, rows=len(table.rows))
    with errors_about(path):
        check_memory(_BYTES_PER_GAIN * size, Notice("split_the_file"))
    all_gains, all_delays_s = np.zeros(shape, complex), np.full(shape, np.nan)
    rx, tx, snapshot = places[:, is_ray]
    all_gains[rx, tx, paths, snapshot] = gains[is_ray]
    all_delays_s[rx, tx, paths, snapshot] = delays_s[is_ray]
    all_delays_s, warnings = _shared_where_equal(all_delays_s), tuple(table.warnings)
    return FileRays(all_gains, LINK_AXES, all_delays_s, LINK_AXES, facts, interval_s, warnings)
