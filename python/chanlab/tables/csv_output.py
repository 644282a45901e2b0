"""Tables for spreadsheets."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from ..base.text_files import FileName, replacing


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts as a formula does."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell


def csv_bytes(columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_inert(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode(errors="replace")


def write_csv(path: FileName, columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(csv_bytes(columns, rows))
