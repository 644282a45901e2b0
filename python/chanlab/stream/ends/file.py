"""Recordings as the ends of a stream."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future

import numpy as np

from ...base.notices import Notice
from ...recordings.iq_output import SampleWriter
from ...recordings.recording import Chunk
from .end import Piece, Sink, Source


class FileSource(Source):
    def __init__(self, chunks: Iterable[Chunk]) -> None:
        self._chunks = iter(chunks)

    def read(self) -> Piece:
        if (chunk := next(self._chunks, None)) is None:
            raise EOFError
        piece = Piece(chunk.samples, self.samples, lost_before=chunk.lost_before)
        self.samples += chunk.samples.shape[1]
        return piece


class ReadAhead(Source):
    """Reads a file's next piece in a thread of `pool` while the last is worked on."""

    def __init__(self, source: Source, pool: Executor) -> None:
        self._pieces, self._pool = source.pieces(), pool
        self._next = pool.submit(self._take, self._pieces)

    @staticmethod
    def _take(pieces: Iterator[Piece]) -> Piece | None:
        piece = next(pieces, None)
        return piece and piece._replace(samples=np.ascontiguousarray(piece.samples))

    def read(self) -> Piece:
        if (piece := self._next.result()) is None:
            raise EOFError
        self._next = self._pool.submit(self._take, self._pieces)
        return piece


class WriteBehind(Sink):
    """Writes each piece in a thread of `pool`. An error shows at the next, or in `is_drained`."""

    def __init__(self, sink: Sink, pool: Executor) -> None:
        self._sink, self._pool = sink, pool
        self._last: Future[None] | None = None

    @property
    def is_drained(self) -> bool:
        self.close()
        return True

    @property
    def clipped_values(self) -> int:
        return self._sink.clipped_values

    def warnings(self) -> list[Notice]:
        return self._sink.warnings()

    def write(self, piece: Piece) -> None:
        self.close()
        self.samples += piece.samples.shape[1]
        self._last = self._pool.submit(self._sink.write, piece)

    def close(self) -> None:
        if self._last:
            self._last.result()


class FileSink(Sink):
    def __init__(self, writer: SampleWriter) -> None:
        self._writer = writer

    @property
    def clipped_values(self) -> int:
        return self._writer.clipped_values

    def write(self, piece: Piece) -> None:
        try:
            self._writer.write(piece.samples)
        finally:  # A part may have found room.
            self.samples = self._writer.samples_in_file

    def warnings(self) -> list[Notice]:
        return self._writer.warnings()
