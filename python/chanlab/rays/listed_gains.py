"""The complex gains of a list of rays, in whichever form its columns give them."""

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.units import shown
from ..tables.roles import Role
from ..tables.text_table import Table
from ..tables.unit_names import ANGLE, LEVEL, LOSS, Unit
from .columns import GAIN_ROLES, GAIN_SIZES, Columns, refuse_cells

_DBM_IN_A_WATT = 30


def _is_complex(table: Table, column: int) -> bool:
    return any(cell.lower().rstrip(")").endswith(("i", "j")) for cell in table.texts(column))


def _complex_number(cell: str) -> complex:
    """Python writes (1+2j), and MATLAB 1 + 2i."""
    try:
        return complex(cell.lower().replace(" ", "").replace("i", "j").replace(",", "."))
    except ValueError:
        return complex("nan")


def _amplitudes_of_levels(table: Table, column: int, unit: Unit) -> Array:
    levels_db = table.converted(column, LEVEL, unit)
    levels_db[[cell.lower() in ("-inf", "-infinity") for cell in table.texts(column)]] = -np.inf
    if unit.symbol not in ("dB", "linear"):
        is_in_watts = unit.symbol in ("dBW", "W")
        levels_db -= _DBM_IN_A_WATT if is_in_watts else 0
        sent = "1 W" if is_in_watts else "1 mW"
        table.warnings.append(Notice("received_power_as_gain", name=table.name(column), sent=sent))
    return np.asarray(10 ** (levels_db / 20))


def _amplitudes(table: Table, column: int, role: Role, is_needed: Array) -> Array:
    name = shown(table.name(column))
    if role is Role.LOSS:
        return np.asarray(10 ** (-table.quantities(column, LOSS) / 20))
    unit = table.unit(column, LEVEL)
    if unit and (role is Role.POWER or unit.symbol != "linear"):
        return _amplitudes_of_levels(table, column, unit)
    if role is Role.POWER:
        raise refusal("power_unit_unclear", path=table.path, name=name)
    amplitudes = table.numbers(column)
    remedy = "give an amplitude of 0 or more, or put dB in the name"
    refuse_cells(table, column, (amplitudes < 0) & is_needed, remedy)
    if role is Role.GAIN:
        table.warnings.append(Notice("gain_read_as_amplitude", name=name))
    return amplitudes


def _finite(table: Table, column: int, values: Array, is_needed: Array) -> Array:
    refuse_cells(table, column, ~np.isfinite(values) & is_needed, "give a finite number")
    return np.where(is_needed, values, 0)


def _from_size_and_phase(table: Table, columns: Columns, size: Role, is_ray: Array) -> Array:
    amplitudes = _amplitudes(table, columns[size], size, is_ray)
    amplitudes = _finite(table, columns[size], amplitudes, is_ray)
    phase = columns[Role.PHASE]
    if (unit := table.unit(phase, ANGLE)) is None:
        raise refusal("ray_phase_unit_unclear", path=table.path, name=table.name(phase))
    radians = _finite(table, phase, table.converted(phase, ANGLE, unit), amplitudes != 0)
    return np.asarray(amplitudes * np.exp(1j * radians))


def _from_one_column(table: Table, column: int, is_ray: Array) -> Array:
    if _is_complex(table, column):
        gains = np.array([_complex_number(cell) for cell in table.texts(column)])
        return _finite(table, column, gains, is_ray)
    if is_ray.any():
        table.warnings.append(Notice("signed_amplitudes_assumed", name=table.name(column)))
    return _finite(table, column, table.numbers(column), is_ray).astype(complex)


def _used_roles(table: Table, columns: Columns) -> tuple[Role, ...]:
    if Role.REAL in columns and Role.IMAGINARY in columns:
        return Role.REAL, Role.IMAGINARY
    gain = columns.get(Role.GAIN)
    if gain is not None and _is_complex(table, gain):
        return (Role.GAIN,)
    sizes = [role for role in GAIN_SIZES if role in columns]
    if len(sizes) == 1 and Role.PHASE in columns:
        return sizes[0], Role.PHASE
    given = [column for role, column in columns.items() if role in GAIN_ROLES]
    if given == [gain] and table.unit(given[0], LEVEL) is None:
        return (Role.GAIN,)
    found = " and ".join(shown(table.name(column)) for column in given) or "no column"
    raise refusal("gain_columns_unclear", path=table.path, found=found)


def listed_gains(table: Table, columns: Columns, is_ray: Array) -> Array:
    """Returns a gain for each row. It is 0 where the row is no ray."""
    used = _used_roles(table, columns)
    if spare := [role for role in GAIN_ROLES if role in columns and role not in used]:
        taken, left = (
            " and ".join(shown(table.name(columns[role])) for role in roles)
            for roles in (used, spare)
        )
        table.warnings.append(Notice("gain_columns_unused", taken=taken, left=left))
    if Role.PHASE in used:
        return _from_size_and_phase(table, columns, used[0], is_ray)
    if Role.GAIN in used:
        return _from_one_column(table, columns[Role.GAIN], is_ray)
    real, imaginary = (
        _finite(table, columns[role], table.numbers(columns[role]), is_ray) for role in used
    )
    return np.asarray(real + 1j * imaginary)
