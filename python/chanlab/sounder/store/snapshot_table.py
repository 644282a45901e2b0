"""The records of a stored sounding as CSV, with a column for each field."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ...base.arrays import Array
from ...base.errors import InputError, refusal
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
            raise refusal("stored_file_missing", path=path)
        with self._open() as file:
            header = file.readline(_LONGEST_HEADER)
        self.columns = [name.strip(_PADDING) for name in header.lower().split(",")]
        for name in _COLUMNS:
            if name not in self.columns and name not in _IF_ABSENT:
                raise refusal(
                    "snapshot_column_missing", path=path, name=name, header=header.strip()
                )
        self._places = {name: self.columns.index(name) for name in _COLUMNS if name in self.columns}

    def _open(self) -> IO[str]:
        return self._path.open(encoding="utf-8-sig", errors="replace")

    def _row(self, line: str, line_number: int) -> tuple[float, ...]:
        cells = line.split(",")
        if len(cells) != len(self.columns):
            raise refusal(
                "snapshot_row_length",
                path=self._path,
                line_number=line_number,
                count=len(cells),
                wanted=len(self.columns),
            )
        values = dict(_IF_ABSENT)
        for name, place in self._places.items():
            try:
                values[name] = float(cells[place].strip(_PADDING))
            except ValueError:
                values[name] = math.nan
            if not math.isfinite(values[name]):
                raise refusal(
                    "bad_snapshot_cell",
                    path=self._path,
                    line_number=line_number,
                    cell=cells[place].strip(),
                    name=name,
                )
        return tuple(values[name] for name in _COLUMNS)

    def rows(self) -> Iterator[tuple[float, ...]]:
        """A last line that a kill has cut short is left out."""
        with self._open() as file:
            for line_number, line in enumerate(file, 1):
                if line_number == 1 or not line.strip(", \t\n\x1a"):
                    continue
                try:
                    yield self._row(line, line_number)
                except InputError:
                    if line.endswith("\n"):
                        raise
