"""The records of a stored sounding as CSV, with a column for each field."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ...base.arrays import Array
from ...base.errors import InputError, shown
from ...probing.snapshots import RECORD, UNKNOWN_REGULARISATION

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
    "level_steps": "%.4g",
    "hit_periods": "%d",
    "tone_ratio": "%.4g",
    "tone_hz": "%.8g",
}
_ROW_FORMAT = ",".join(_FORMATS[name] for name in _COLUMNS) + "\n"
# The first release wrote a table without these.
_IF_ABSENT = dict.fromkeys(_COLUMNS[_COLUMNS.index("lost_samples") :], 0.0) | {
    "regularisation": UNKNOWN_REGULARISATION
}
_LONGEST_HEADER = 4096
_PADDING = ' "\n'


def rows_text(records: Array) -> str:
    return "".join(_ROW_FORMAT % row for row in records.tolist())


class SnapshotTable:
    def __init__(self, path: Path) -> None:
        self._path = path
        if not path.is_file():
            raise InputError(f"{path} is missing; put it back")
        with self._open() as file:
            header = file.readline(_LONGEST_HEADER)
        self.columns = [name.strip(_PADDING) for name in header.lower().split(",")]
        for name in _COLUMNS:
            if name not in self.columns and name not in _IF_ABSENT:
                raise InputError(
                    f"{path} has no column {name} in its first line, {shown(header.strip())}; "
                    "restore the file, or save it as UTF-8 with commas between the columns"
                )
        self._places = {name: self.columns.index(name) for name in _COLUMNS if name in self.columns}

    def _open(self) -> IO[str]:
        return self._path.open(encoding="utf-8-sig", errors="replace")

    def _row(self, line: str, line_number: int) -> tuple[float, ...]:
        cells = line.split(",")
        if len(cells) != len(self.columns):
            raise InputError(
                f"{self._path}: line {line_number} has {len(cells)} columns, not "
                f"{len(self.columns)}; restore the file"
            )
        values = dict(_IF_ABSENT)
        for name, place in self._places.items():
            try:
                values[name] = float(cells[place].strip(_PADDING))
            except ValueError:
                values[name] = math.nan
            if not math.isfinite(values[name]):
                raise InputError(
                    f"{self._path}: line {line_number} has {shown(cells[place].strip())} as its "
                    f"{name}; put a plain number there, or restore the file"
                )
        return tuple(values[name] for name in _COLUMNS)

    def rows(self) -> Iterator[tuple[float, ...]]:
        """Each in the order of RECORD. A last line that a kill has cut short is left out."""
        with self._open() as file:
            for line_number, line in enumerate(file, 1):
                if line_number == 1 or not line.strip(", \t\n\x1a"):
                    continue
                try:
                    yield self._row(line, line_number)
                except InputError:
                    if line.endswith("\n"):
                        raise
