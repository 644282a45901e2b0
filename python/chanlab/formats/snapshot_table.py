"""The records of a stored sounding as CSV, with a column for each field."""

from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..base.arrays import Array
from ..base.errors import InputError, shown
from ..base.records import number
from ..probing.snapshots import RECORD, UNKNOWN_REGULARISATION

_COLUMNS: tuple[str, ...] = RECORD.names or ()
HEADER = ",".join(_COLUMNS) + "\n"
_FORMATS = {
    "start_sample": "%.4f",
    "gaps": "%d",
    "cfo_hz": "%.4f",
    "clock_offset_ppm": "%.5f",
    "lost_samples": "%d",
    "clipped_share": "%.6g",
    "regularisation": "%g",
}
_ROW_FORMAT = ",".join(_FORMATS[name] for name in _COLUMNS) + "\n"
# The first release wrote a table without these.
_IF_ABSENT = {"lost_samples": 0.0, "clipped_share": 0.0, "regularisation": UNKNOWN_REGULARISATION}
_LONGEST_HEADER = 4096
_read_number = number()


def rows_text(records: Array) -> str:
    return "".join(_ROW_FORMAT % row for row in records.tolist())


def _cells(line: str) -> list[str]:
    return [cell.strip().strip('"') for cell in line.split(",")]


class SnapshotTable:
    def __init__(self, path: Path) -> None:
        self._path = path
        if not path.is_file():
            raise InputError(f"{path} is missing; put it back")
        with self._open() as file:
            header = file.readline(_LONGEST_HEADER)
        self.columns = _cells(header.lower())
        for name in _COLUMNS:
            if name not in self.columns and name not in _IF_ABSENT:
                raise InputError(
                    f"{path} has no column {name} in its first line, {shown(header.strip())}; "
                    "restore the file, or save it as UTF-8 with commas between the columns"
                )

    def _open(self) -> IO[str]:
        return self._path.open(encoding="utf-8-sig", errors="replace")

    def _row(self, line: str, place: str) -> tuple[float, ...]:
        cells = _cells(line)
        if len(cells) != len(self.columns):
            raise InputError(
                f"{place} has {len(cells)} columns, not {len(self.columns)}; restore the file"
            )
        named = dict(zip(self.columns, cells, strict=True))
        return tuple(
            _read_number(named[name], place) if name in named else _IF_ABSENT[name]
            for name in _COLUMNS
        )

    def rows(self) -> Iterator[tuple[float, ...]]:
        """Each in the order of RECORD. A last line that a kill has cut short is left out."""
        with self._open() as file:
            for line_number, line in enumerate(file, 1):
                if line_number == 1 or not line.strip(", \t\n\x1a"):
                    continue
                try:
                    yield self._row(line, f"{self._path}: line {line_number}")
                except InputError:
                    if line.endswith("\n"):
                        raise
