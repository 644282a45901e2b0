"""Where snapshots are kept: a folder, or the memory of a library call."""

import contextlib
import importlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from ..analysis.sounding import SoundingFigures
from ..base.arrays import Array
from ..base.errors import InputError
from ..formats.sounding_folder import SoundingWriter
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots

_MOST_BYTES_IN_MEMORY = 1 << 28


class FolderStore:
    """A stored sounding. The folder is made with the first snapshot."""

    def __init__(
        self, folder: Path, setup: SounderSetup, frequency_hz: float | None, title: str
    ) -> None:
        self.folder = folder
        self._setup, self._frequency_hz, self._title = setup, frequency_hz, title
        self._writer: SoundingWriter | None = None

    def add(self, snapshots: Snapshots) -> None:
        if self._writer is None:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._writer = SoundingWriter(self.folder, self._setup, self._frequency_hz)
        self._writer.add(snapshots)

    def finish(self, figures: SoundingFigures) -> None:
        from ..report.sounding_files import store_results

        if self._writer:
            self._writer.write_report(figures.report)
            store_results(self.folder, figures, self._title)

    def __enter__(self) -> "FolderStore":
        return self

    def __exit__(self, *_: object) -> None:
        if self._writer:
            self._writer.close()


class LiveFolderStore(FolderStore):
    """For a stream that must go on. After a failed write, `error` tells why."""

    def __init__(
        self, folder: Path, setup: SounderSetup, frequency_hz: float | None, title: str
    ) -> None:
        super().__init__(folder, setup, frequency_hz, title)
        self.error = ""
        importlib.import_module("sigmf")  # now, and not while the stream runs

    @contextlib.contextmanager
    def _keeping_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, InputError) as error:
            message = f"cannot write into {self.folder}: {error}; what came before is kept"
            self.error = self.error or message

    def add(self, snapshots: Snapshots) -> None:
        if not self.error:
            with self._keeping_errors():
                super().add(snapshots)

    def finish(self, figures: SoundingFigures) -> None:
        with self._keeping_errors():
            super().finish(figures)


class Spool:
    """Keeps snapshots in memory, and those of a long recording in a temporary file."""

    def __init__(self) -> None:
        self._in_memory: list[Snapshots] = []
        self._bytes = 0
        self._file: IO[bytes] | None = None
        self._in_file: list[tuple[int, Array]] = []  # where a batch's responses are; its records

    def add(self, snapshots: Snapshots) -> None:
        self._bytes += snapshots.responses.nbytes
        if self._bytes <= _MOST_BYTES_IN_MEMORY:
            self._in_memory.append(snapshots)
            return
        self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
        self._in_file.append((self._file.tell(), snapshots.records))
        np.save(self._file, snapshots.responses)

    def finish(self, figures: SoundingFigures) -> None:
        """A spool keeps no figures."""

    def batches(self) -> Iterator[Snapshots]:
        yield from self._in_memory
        for position, records in self._in_file:
            assert self._file is not None
            self._file.seek(position)
            yield Snapshots(np.load(self._file), records)
