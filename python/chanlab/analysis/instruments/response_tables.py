"""Impulse responses, sweeps and lists of taps, from the columns of a table."""

import re

import numpy as np

from ...base.arrays import Array, from_db
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.units import shown
from ...tables.roles import Role, has_role, likely_scale
from ...tables.text_table import Table
from ...tables.unit_names import ANGLE, LEVEL, may_be_in, words_of
from .measured import (
    Domain,
    Measured,
    amplitude_warning,
    assumed_axis_unit,
    fits_a_turn,
    given_axis_unit,
    is_rising,
)

_VALUES = Role.POWER, Role.LOSS, Role.REAL, Role.AMPLITUDE, Role.GAIN, Role.RESPONSE


def _complex_column(table: Table, column: int) -> Array:
    cells = [cell.lower().replace(" ", "").replace("i", "j") for cell in table.texts(column)]
    if not any(re.search(r"\dj", cell) for cell in cells):
        return table.numbers(column)
    try:
        return np.array([complex(cell or "nan") for cell in cells])
    except ValueError:
        raise refusal("not_complex_numbers", path=table.path, name=table.name(column)) from None


def _counts_rows(table: Table, column: int, values: Array) -> bool:
    """Tells whether a column counts the rows, as tap numbers or the index of pandas do."""
    name = " ".join(words_of(table.header[column])) if table.header else ""
    if not table.header or not re.fullmatch(Role.ROW_NUMBER.value.plain, name):
        return False
    numbers = values[np.isfinite(values)]
    is_whole, is_rising_by_one = (numbers == np.round(numbers)).all(), (np.diff(numbers) == 1).all()
    return bool(is_whole and (name not in ("", "i") or is_rising_by_one))


def _value_columns(table: Table, columns: dict[int, Array]) -> list[int]:
    """Where some names say that they hold values, the others do not."""
    candidates = [at for at, values in columns.items() if not _counts_rows(table, at, values)]
    likely = [at for at in candidates if not Role.TAP_PROPERTY.is_part_of(table.name(at))]
    firsts = [
        at for at in likely if has_role(table.name(at), *_VALUES) and not _is_second(table, at)
    ]
    kept = [at for at in likely if not firsts or at in firsts or _is_second(table, at)]
    texts = [at for at, name in enumerate(table.header) if name and at not in table.units_read]
    texts = [at for at in texts if at not in columns and any(table.texts(at))]
    if unused := [shown(table.name(at)) for at in (*candidates, *texts) if at not in kept]:
        table.warnings.append(Notice("columns_unused", unused=unused))
    return kept


def _is_second(table: Table, column: int) -> bool:
    return has_role(table.name(column), Role.IMAGINARY, Role.PHASE)


def _amplitudes(table: Table, column: int, values: Array) -> Array:
    name = table.name(column)
    is_power, sign = has_role(name, Role.POWER, Role.LOSS), -1 if has_role(name, Role.LOSS) else 1
    says_db = "db" in name.lower() or any(
        cell.lower().endswith("db") for cell in table.texts(column)
    )
    is_level = (is_power or says_db) and not np.iscomplexobj(values)
    unit = table.unit(column, LEVEL) if is_level else None
    if unit is None and not np.iscomplexobj(values):
        unit = LEVEL.named("dB" if says_db else likely_scale(name, values) or "")
        if unit and not says_db:
            table.warnings.append(Notice("unit_assumed", name=name, symbol=unit.symbol))
    if unit is None:
        is_plain = has_role(name, Role.AMPLITUDE, Role.REAL)
        if not is_plain and not np.iscomplexobj(values) and np.nanmin(values) >= 0:
            table.warnings.append(amplitude_warning(shown(name) if table.header else "the table"))
        table.units_read[column] = ""
        return values
    powers = from_db(sign * table.converted(column, LEVEL, unit))
    return np.asarray(np.sqrt(powers))


def _radians(table: Table, column: int) -> Array:
    if (unit := table.unit(column, ANGLE)) is None:
        angles = table.numbers(column)
        in_radians = fits_a_turn(angles)
        if not in_radians and not (np.abs(np.diff(angles)) > np.pi).any():
            raise refusal("phase_unit_unclear", path=table.path, name=table.name(column))
        unit = ANGLE.units["rad" if in_radians else "deg"]
        table.warnings.append(
            Notice("phase_unit_assumed", name=table.name(column), symbol=unit.symbol)
        )
    return table.converted(column, ANGLE, unit)


def _rows(table: Table, columns: dict[int, Array]) -> list[Array]:
    """Imaginary parts or phases go with the other columns, in their order."""
    used = _value_columns(table, columns)
    seconds = [at for at in used if _is_second(table, at)]
    firsts = [at for at in used if at not in seconds]
    if not firsts or len(seconds) not in (0, len(firsts)):
        raise refusal("unpaired_columns", path=table.path, count=len(firsts), others=len(seconds))
    if any(not Role.PHASE.is_part_of(table.name(at)) for at in seconds):
        rows = [columns[at] for at in firsts]
        table.units_read |= dict.fromkeys(firsts, "")
    else:
        rows = [_amplitudes(table, at, columns[at]) for at in firsts]
    for row, at in enumerate(seconds):
        if Role.PHASE.is_part_of(table.name(at)):
            rows[row] = rows[row] * np.exp(1j * _radians(table, at))
        else:
            rows[row], table.units_read[at] = rows[row] + 1j * columns[at], ""
    return rows


def _find_axis(table: Table) -> tuple[int, Domain] | None:
    for domain in Domain:
        found = [at for at, name in enumerate(table.header) if domain.names(name)]
        if len(found) > 1:  # such as the same delays in samples and in ns
            found = [at for at in found if may_be_in(table.name(at), domain.dimension)]
            named = [
                at for at in found if any(map(domain.dimension.named, words_of(table.name(at))))
            ]
            found = named or found
        if len(found) > 1:
            names = " and ".join(map(table.name, found))
            raise refusal("two_axes", path=table.path, names=names)
        if found:
            return found[0], domain
    return None


def _axis(table: Table, column: int, domain: Domain, given_unit: str | None) -> Array:
    if domain == Domain.SUBCARRIER:
        table.units_read[column] = ""
        return table.numbers(column)
    if given_unit:
        given_axis_unit(given_unit, domain)
        return table.quantities(column, domain.dimension, given_unit)
    unit = table.unit(column, domain.dimension) or assumed_axis_unit(
        table.name(column), table.numbers(column), domain, table.warnings
    )
    return table.converted(column, domain.dimension, unit)


def _repeats(axis: Array) -> int:
    """Returns how often it runs through the same values, as in a table with one packet after
    another.
    """
    again = np.flatnonzero(axis[1:] == axis[:1]) + 1
    period = int(again[0]) if len(again) else 0
    is_tiled = period > 1 and np.array_equal(axis[period:], axis[:-period])
    return len(axis) // period if is_tiled and not len(axis) % period else 1


def measured_in_table(table: Table, axis_unit: str | None) -> Measured:
    if table.width > 2 and any(each.names(cell) for each in Domain for cell in table.texts(0)[:3]):
        table = table.transposed()
    columns = {at: _complex_column(table, at) for at in table.columns_with_digits()}
    columns = {at: values for at, values in columns.items() if np.isfinite(values).any()}
    axis, domain = None, None
    if found := _find_axis(table):
        axis_at, domain = found
        if columns.pop(axis_at, None) is None:
            raise refusal("empty_column", path=table.path, name=table.name(axis_at))
        axis = _axis(table, axis_at, domain, axis_unit)
    elif not table.header and len(columns) > 1 and is_rising(next(iter(columns.values()))):
        raise refusal("no_header", path=table.path)
    rows = _rows(table, columns)
    usable = np.isfinite(rows).all(axis=0) & (True if axis is None else np.isfinite(axis))
    table.skip(usable, "without numbers")
    axis = None if axis is None else axis[usable]
    values, read = np.array(rows)[:, usable], table.columns_read() if table.header else []
    if axis is not None and len(values) == 1 and (count := _repeats(axis)) > 1:
        values, axis = values.reshape(count, -1), axis[: len(axis) // count]
        table.warnings.append(Notice("axis_repeats", count=count))
    table.warn_of_mixed_sets(table.units_read)
    return Measured(values, axis, domain, list(dict.fromkeys(table.warnings)), read)
