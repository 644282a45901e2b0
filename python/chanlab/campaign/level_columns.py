"""Which columns of a table hold distances, losses and levels."""

import re
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.notices import Notice, Option
from ..base.units import shown
from ..tables.text_table import Table
from ..tables.unit_names import LEVEL, LOSS


def _word(*starts: str) -> str:
    return rf"(?<![a-z])(?:{'|'.join(starts)})"


def _named(wanted: str, unwanted: str) -> str:
    return f"^(?!.*(?:{unwanted})).*(?:{wanted})"


_END = "(?![a-z])"
# Other things that a log or a link budget lists beside the levels.
_NO_LEVEL = "|".join(
    (
        "packet|frame|noise|interf|snr|sinr|quality|sensitiv|thresh|batter|height|antenna|cable",
        "feeder|connector|return|attenuator|dist|free.?space|fspl|predict|model|std|sigma|%",
        "hata|okumura|cost.?231|theor|expected|simulat",
        _word(
            *(f"{each}{_END}" for each in ("pkt", "rate", "ratio", "id", "lat", "lon", "x", "y"))
        ),
    )
)
_SENT = rf"{_word('tx', 'transmit', 'sent', 'output')}|{_word('p_?tx?', 'e?i?rp')}{_END}"
_RECEIVED = f"rss|rsrp|receiv|{_word('rx', 'p_?rx?' + _END)}"
_POWER = f"po?we?r|level|{_word('p_?tx?', 'e?i?rp', 'dbm', 'dbw', 'm?w')}{_END}"
# A drive test logs the phone's own power too, which has no part in the level that it receives.
_UPLINK = f"uplink|pusch|pucch|phone|handset|{_word('ue', 'ms', 'ul')}{_END}"
_NOT_SENT = f"{_NO_LEVEL}|{_RECEIVED}|{_UPLINK}|gain|loss"
_TX_POWER = f"^(?!.*(?:{_NOT_SENT}))(?=.*(?:{_SENT}))(?=.*(?:{_POWER}))"
_PATH_GAIN = "(path|channel).?gain|s21"
# In each of these, the first pattern that a column matches is taken.
_LOSSES = (
    _named(
        f"(path|propagation|transmission).?loss|{_word('pl')}{_END}|^(loss|attenuation)\\W*_?db",
        _NO_LEVEL,
    ),
    _named("loss|atten", f"{_NO_LEVEL}|{_SENT}|{_word('rx')}"),
)
_LEVELS = (
    _named(_RECEIVED, f"{_NO_LEVEL}|gain|loss|atten"),
    _named(f"level|signal|power|strength|{_PATH_GAIN}", f"{_NO_LEVEL}|{_SENT}"),
)
_MOST_DB = 400
_BUDGET = "(?<!path.)(?<!channel.)gain|(cable|feeder|connector).?loss"


class LossColumns(NamedTuple):
    distance: int
    value: int
    are_levels: bool


def find_tx_power(table: Table) -> int | None:
    return table.find(_TX_POWER, LEVEL)


def find_value(table: Table) -> tuple[int | None, bool]:
    """The column of losses or of levels, and whether it is of levels.

    A path loss goes before a level, and a level before a loss that may be of something else.
    """
    order = (_LOSSES[0], False), *((each, True) for each in _LEVELS), (_LOSSES[1], False)
    for pattern, are_levels in order:
        if (column := table.find(pattern, LEVEL)) is not None:
            others = {at for each, _ in order for at in table.matching(each, LEVEL)} - {column}
            if names := " or ".join(shown(table.name(at)) for at in sorted(others)):
                table.warnings.append(Notice("column_chosen", name=table.name(column), names=names))
            return column, are_levels
    return None, False


def is_path_gain(table: Table, column: int) -> bool:
    """Such a level is already against the transmit power."""
    return column in table.matching(_PATH_GAIN)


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
    """Whether it holds levels, by its unit, or else by its sign."""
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
    is_excluded = others and re.search(f"{_NO_LEVEL}|{_SENT}", table.name(others[0]), re.I)
    if len(numeric) == 2 and value_at is None and not is_excluded:
        value_at = others[0]
        are_levels = _unnamed_value(table, value_at)
    if distance_at is None or value_at is None or value_at == distance_at:
        names = ", ".join(map(table.name, range(min(table.width, 12))))
        raise refusal("level_columns_unclear", path=table.path, names=names)
    return LossColumns(distance_at, value_at, are_levels)


def warn_of_unused_gains(table: Table) -> None:
    if unused := [at for at in table.matching(_BUDGET) if at not in table.units_read]:
        names = " or ".join(shown(table.name(at)) for at in unused)
        table.warnings.append(Notice("losses_uncorrected", names=names))
