"""Tables for spreadsheets."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from ..base.text_files import FileName, inert_cell, replacing


def csv_bytes(columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([inert_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode(errors="replace")


def write_csv(path: FileName, columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(csv_bytes(columns, rows))
