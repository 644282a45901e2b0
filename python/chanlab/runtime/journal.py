"""Finished tasks, one JSON line each, so that an interrupted run resumes."""

import contextlib
import json
from pathlib import Path
from typing import Any

from ..base.errors import refusal

NAME = "progress.jsonl"
FORMAT_VERSION = 1


class Journal:
    """The results of finished tasks.

    With no folder it keeps nothing on disk. A damaged line only costs its task.
    """

    def __init__(self, folder: Path | None) -> None:
        self.results: dict[str, Any] = {}
        self._path = folder / NAME if folder else None
        if self._path is None:
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.touch()
            lines = self._path.read_bytes().split(b"\n")
        except OSError as error:
            raise refusal("cannot_write_folder", folder=folder, reason=error.strerror) from None
        for line in lines:
            with contextlib.suppress(ValueError, KeyError, TypeError, RecursionError):
                if (entry := json.loads(line))["version"] == FORMAT_VERSION:
                    self.results[entry["task"]] = entry["result"]
        if lines[-1]:
            self._append("")

    def _append(self, line: str) -> None:
        if self._path:
            with self._path.open("a", encoding="ascii") as file:
                file.write(f"{line}\n")

    def add(self, task: str, result: Any) -> None:
        self.results[task] = result
        self._append(json.dumps({"version": FORMAT_VERSION, "task": task, "result": result}))
