"""Where snapshots are kept: a folder, or the memory of a library call."""

import contextlib
import importlib
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

import numpy as np

from ..analysis.sounding import SoundingFigures
from ..base.arrays import Array
from ..base.errors import InputError, refusal
from ..base.notices import PYTHON, FrontEnd, Notice
from ..probing.setup import SounderSetup
from ..probing.snapshots import Snapshots
from .store.output_folder import remove_sounding
from .store.sounding_folder import SoundingWriter, StoredSounding, responses_file

_MOST_BYTES_IN_MEMORY = 1 << 28
_IDENTIFYING_BYTES = 1 << 16  # their noise tells one sounding from another


class FolderStore:
    """A stored sounding. The folder is made with the first snapshot."""

    def __init__(
        self,
        folder: Path,
        setup: SounderSetup,
        frequency_hz: float | None,
        title: str,
        front_end: FrontEnd = PYTHON,
    ) -> None:
        self.folder = folder
        self._front_end = front_end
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
            self._writer.write_findings(figures)
            store_results(self.folder, figures, self._title, self._front_end)

    def __enter__(self) -> "FolderStore":
        return self

    def __exit__(self, *_: object) -> None:
        if self._writer:
            self._writer.close()


class LiveFolderStore(FolderStore):
    """A store for a stream that must go on. After a failed write, `error` tells why.

    What the folder holds goes only when the first snapshot comes, and `check_is_free` passes.
    """

    def __init__(
        self,
        folder: Path,
        setup: SounderSetup,
        frequency_hz: float | None,
        title: str,
        check_is_free: Callable[[], None] | None = None,
        front_end: FrontEnd = PYTHON,
    ) -> None:
        super().__init__(folder, setup, frequency_hz, title, front_end)
        self._check_is_free = check_is_free
        self.error: Notice | None = None
        importlib.import_module("sigmf")  # now, and not while the stream runs

    @contextlib.contextmanager
    def _keeping_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, InputError) as error:
            message = Notice("store_failed", folder=self.folder, error=error)
            self.error = self.error or message

    def add(self, snapshots: Snapshots) -> None:
        if not self.error:
            with self._keeping_errors():
                if self._writer is None and self._check_is_free:
                    self._check_is_free()
                    remove_sounding(self.folder)
                super().add(snapshots)

    def finish(self, figures: SoundingFigures) -> None:
        with self._keeping_errors():
            super().finish(figures)


class FolderView:
    """The first `count` snapshots of a stored sounding, read only when they are asked for."""

    def __init__(self, folder: Path, count: int) -> None:
        self._folder, self._count = folder.absolute(), count
        self._start = self._first_bytes()

    def _first_bytes(self, size: int = _IDENTIFYING_BYTES) -> bytes:
        with contextlib.suppress(OSError), responses_file(self._folder).open("rb") as file:
            return file.read(size)
        return b""

    def batches(self) -> Iterator[Snapshots]:
        left = self._count  # a recorder may have added more since
        if self._first_bytes(len(self._start)) == self._start:
            for snapshots in StoredSounding(self._folder).batches():
                yield snapshots.part(0, left)
                left -= len(snapshots.records)
                if left <= 0:
                    return
        raise refusal("sounding_changed", folder=self._folder)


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
