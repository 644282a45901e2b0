"""Results on standard output, warnings on standard error."""

import json
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from ..base.log import log_line
from ..base.notices import Notice, words_for
from ..base.results import as_json, keys_of
from ..base.units import printable
from .flags import COMMAND

_MOST_NAMED = 8  # More columns would not fit on a line.
_NOTE_COLUMNS = 56  # A note then fits beside the figures in a wide terminal.
Result = TypeVar("Result")
_told_early: set[str] = set()


def print_warnings(warnings: Iterable[Notice | str]) -> None:
    for warning in (words_for(each, COMMAND) for each in warnings):
        if warning not in _told_early:
            print_note(f"warning: {warning}")
    _told_early.clear()


def print_warnings_early(warnings: Sequence[Notice]) -> None:
    """Prints warnings during a long run. Its result then does not repeat them."""
    for warning in (each.worded(COMMAND) for each in warnings):
        print_note(f"warning: {warning}")
        _told_early.add(warning)


def print_note(note: Notice | str) -> None:
    log_line(f"chanlab: {words_for(note, COMMAND)}")


def print_json(result: object) -> None:
    print(json.dumps(as_json(result, COMMAND), indent=2, allow_nan=False))


def print_result(result: Result, wants_json: bool, print_text: Callable[[Result], None]) -> None:
    print_warnings(keys_of(result).get("warnings", ()))
    if wants_json:
        print_json(result)
    else:
        print_text(result)


def csv_row(result: object) -> dict[str, object]:
    """Returns the keys of a result, with its warnings in one cell and its reasons in another."""
    row = as_json(result, COMMAND)
    if row.pop("warning_codes", None) is not None:
        row["warnings"] = "; ".join(row["warnings"])
    if "withheld" in row:
        row["withheld"] = "; ".join(f"{key}: {why}" for key, why in row["withheld"].items())
    return row


def print_columns(columns: Sequence[Mapping[str, str]] | None) -> None:
    """Prints which columns of a table were read, and in what units."""
    named = [
        f"{each['name']!r} in {each['unit']}" if each["unit"] else repr(each["name"])
        for each in columns or ()
    ]
    rest = f" and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
    if named:
        print(f"Read {', '.join(named[:_MOST_NAMED])}{rest}\n")


def _aligned(rows: Sequence[Sequence[str]], left_columns: int) -> list[str]:
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if index < left_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    ]


def print_table(rows: Sequence[Sequence[str]], left_columns: int = 1) -> None:
    for line in _aligned(rows, left_columns):
        print(line.rstrip())


def print_noted_table(rows: Sequence[Sequence[str]], left_columns: int = 1) -> None:
    """Prints a table whose last column holds notes, which may run over several lines."""
    for line, row in zip(_aligned([row[:-1] for row in rows], left_columns), rows, strict=True):
        note = textwrap.wrap(printable(row[-1]), _NOTE_COLUMNS, break_on_hyphens=False)
        print((f"{line}  " + f"\n{'':{len(line)}}  ".join(note)).rstrip())
