"""Recordings as the ends of a stream."""

from collections.abc import Iterable

from ..formats.iq_output import SampleWriter
from ..formats.recording import Chunk
from .ends import Piece, Sink, Source


class FileSource(Source):
    def __init__(self, chunks: Iterable[Chunk]) -> None:
        self._chunks = iter(chunks)

    def read(self) -> Piece:
        if (chunk := next(self._chunks, None)) is None:
            raise EOFError
        piece = Piece(chunk.samples, self.samples, lost_before=chunk.lost_before)
        self.samples += chunk.samples.shape[1]
        return piece


class FileSink(Sink):
    """The file may be standard output."""

    def __init__(self, writer: SampleWriter, can_hang: bool = False) -> None:
        self.writer, self.can_hang = writer, can_hang

    def write(self, piece: Piece) -> None:
        self.writer.write(piece.samples)
        self.samples += piece.samples.shape[1]

    def warnings(self) -> list[str]:
        return self.writer.warnings("--headroom")
