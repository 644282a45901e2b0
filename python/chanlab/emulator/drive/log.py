"""The table of a run's levels, gains and changes."""

import contextlib
import csv
import json
import math
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from ...base.notices import Notice
from ...base.text_files import inert_cell
from ..link_view import Level, LinkView

COLUMNS = (
    *("time_s", "sample", "link", "input_db", "output_db", "clipped_values"),
    *("gain_db", "carrier_gain_db", "carrier_phase_deg", "change", "late_s"),
)
Row = dict[str, object]


def _db(power: float) -> str:
    """Silence is an empty cell, which every reader takes as no number."""
    return f"{10 * math.log10(power):.3f}" if power > 0 else ""


class _LinkRows:
    def __init__(self, view: LinkView) -> None:
        self._view = view
        self._inputs: dict[int, Level] = {}
        self._outputs: list[Level] = []
        view.true_paths(np.zeros(0))  # From here on the view follows every change.

    def take(self) -> list[Row]:
        """Returns the rows whose input and output have both passed."""
        inputs, outputs = self._view.levels()
        self._inputs |= {level.first_sample: level for level in inputs}
        self._outputs += outputs
        rows: list[Row] = []
        samples = [level.first_sample for level in self._outputs]
        for part in self._view.true_paths(np.array(samples)):
            powers = np.square(np.abs(part.gains)).sum(axis=1).mean(axis=(1, 2))
            at_carrier = part.gains[:, :, 0, 0].sum(axis=1)
            for power, gain in zip(powers.tolist(), at_carrier.tolist(), strict=True):
                output = self._outputs[len(rows)]
                # With a clock offset the two counts drift apart, and an input may be missing.
                sent = self._inputs.pop(output.first_sample, None)
                rows.append(
                    {
                        "sample": output.first_sample,
                        "link": inert_cell(self._view.name),
                        "input_db": _db(sent.power) if sent else "",
                        "output_db": _db(output.power),
                        "clipped_values": output.clipped_values,
                        "gain_db": _db(power),
                        "carrier_gain_db": _db(abs(gain) ** 2),
                        "carrier_phase_deg": f"{np.angle(gain, deg=True):.2f}" if gain else "",
                    }
                )
        self._outputs = []
        return rows


class RunLog:
    """Any thread may use it. The file is made at its first row, so a failed start replaces none."""

    def __init__(self, path: Path, views: Sequence[LinkView]) -> None:
        self.alerts: list[Notice] = []
        self._path, self._rate_hz = path, views[0].sample_rate_hz
        self._links = [_LinkRows(view) for view in views]
        self._changes: list[Row] = []
        self._file: TextIO | None = None
        self._lock = threading.Lock()

    def note_change(
        self, links: Sequence[str], keys: Mapping[str, Any], sample: int, late_samples: int | None
    ) -> None:
        late_s = "" if late_samples is None else f"{late_samples / self._rate_hz:.9g}"
        text = json.dumps(keys, default=str)
        row: Row = {"sample": sample, "change": text, "late_s": late_s}
        self._changes += [{**row, "link": inert_cell(link)} for link in links]

    def _write(self, rows: list[Row]) -> None:
        is_new = self._file is None
        self._file = self._file or self._path.open("w", encoding="utf-8", newline="")
        writer = csv.DictWriter(self._file, COLUMNS)
        if is_new:
            writer.writeheader()
        for row in rows:
            writer.writerow({"time_s": f"{_sample(row) / self._rate_hz:.12g}", **row})
        self._file.flush()

    def write(self, is_last: bool = False) -> None:
        with self._lock:
            levels = [row for link in self._links for row in link.take()]
            # A change waits for the levels before it, so that the rows stand in order of time.
            until = math.inf if is_last else max(map(_sample, levels), default=-math.inf)
            rows = []
            while self._changes and _sample(self._changes[0]) <= until:
                rows.append(self._changes.pop(0))
            if self.alerts or not (rows := sorted(rows + levels, key=_sample)):
                return
            try:
                self._write(rows)
            except OSError as error:
                self.alerts.append(Notice("log_failed", path=self._path, error=error))

    def close(self) -> None:
        self.write(is_last=True)
        if self._file:
            with contextlib.suppress(OSError):  # What could not be written has been told already.
                self._file.close()


def _sample(row: Row) -> int:
    assert isinstance(row["sample"], int)
    return row["sample"]
