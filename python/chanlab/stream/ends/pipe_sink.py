"""Writes to a pipe from a thread, so that a reader who is late or stalled blocks nothing else."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from ...base.notices import Notice
from ...recordings.iq_output import SampleWriter
from .end import Piece, Sink, wait_for
from .handover import Handover

_PATIENCE_S = 0.2


class PipeSink(Sink):
    """`open_writer` may wait for a reader. What goes wrong in the thread is raised by serve()."""

    def __init__(
        self, open_writer: Callable[[], AbstractContextManager[SampleWriter]], capacity: int
    ) -> None:
        self._queue = Handover(capacity)
        self._writer: SampleWriter | None = None
        self._error: Exception | None = None
        self._is_abandoned = False
        self._thread = threading.Thread(target=self._write_all, args=(open_writer,), daemon=True)
        self._thread.start()

    def _write_all(self, open_writer: Callable[[], AbstractContextManager[SampleWriter]]) -> None:
        source = self._queue.source
        try:
            with open_writer() as self._writer:
                while not self._is_abandoned:
                    source.serve()
                    if (piece := source.read()) is None:
                        wait_for(source.waitables())
                    else:
                        self._writer.write(piece.samples)
                        self.samples += piece.samples.shape[1]
        except EOFError:
            pass
        except Exception as error:
            self._error = error

    def serve(self) -> None:
        if self._error:
            raise self._error
        self._queue.sink.serve()

    def waitables(self) -> list[Any]:
        return self._queue.sink.waitables()

    @property
    def has_room(self) -> bool:
        return self._queue.sink.has_room

    @property
    def is_drained(self) -> bool:
        return self.samples == self._queue.sink.samples

    def write(self, piece: Piece) -> None:
        self._queue.sink.write(piece)

    @property
    def clipped_values(self) -> int:
        return self._writer.clipped_values if self._writer else 0

    def warnings(self) -> list[Notice]:
        return self._writer.warnings() if self._writer else []

    def close(self) -> None:
        """A thread that still waits for its reader is left behind, with its queue."""
        self._queue.end()
        self._thread.join(_PATIENCE_S)
        self._is_abandoned = self._thread.is_alive()
        if not self._is_abandoned:
            self._queue.close()
