"""Refuses a small compressed file that would unpack to far too much, before it is unpacked."""

import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile
from collections.abc import Callable
from typing import IO, cast

from ..base.errors import refusal
from .signatures import Kind, kind_of

# Measurements hold noise, which hardly compresses. Values of two bytes grow eightfold as they
# become complex numbers, so a file may grow by more than that before it is suspect.
_MOST_GROWTH = 32
MOST_BYTES_IN_MEMORY = 256 << 20  # Arrays are unpacked whole.
MOST_BYTES_STREAMED = 1 << 30  # An archive is read a piece at a time.
_MOST_TAR_HEADER_BYTES = 16 << 20  # of all entries together
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    b"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
    b"\x5d\0\0": lzma.LZMAFile,
}


def allowed_bytes(file_bytes: int, most_bytes: int) -> int:
    return max(most_bytes, _MOST_GROWTH * file_bytes)


def check_unpacked_size(unpacked_bytes: int, file_bytes: int, most_bytes: int, remedy: str) -> None:
    if unpacked_bytes > allowed_bytes(file_bytes, most_bytes):
        raise refusal(
            "unpacks_too_large",
            file_bytes=file_bytes,
            unpacked_bytes=unpacked_bytes,
            most_bytes=most_bytes >> 20,
            remedy=remedy,
        )


def zipped_bytes(archive: zipfile.ZipFile) -> int:
    """Python stops at the declared size only for these two methods."""
    for entry in archive.infolist():
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise refusal("unusual_compression")
    return sum(entry.file_size for entry in archive.infolist())


class _RationedReads:
    """A file that gives only so many bytes. Those that a seek passes over do not count."""

    def __init__(self, file: io.BufferedIOBase) -> None:
        self._file, self.seek, self.tell, self.seekable = file, file.seek, file.tell, file.seekable
        self.bytes_left = _MOST_TAR_HEADER_BYTES

    def read(self, count: int) -> bytes:
        if not 0 <= count <= self.bytes_left:
            raise refusal(
                "archive_headers_too_large", most_tar_header_bytes=_MOST_TAR_HEADER_BYTES >> 20
            )
        self.bytes_left -= count
        return self._file.read(count)


class TarArchive:
    """Python reads a tar's extended headers into memory, however long they claim to be, and how it
    parses them changes between versions. So the limit is on the file that it reads from."""

    def __init__(self, file: io.BufferedReader) -> None:
        start = file.peek()
        unpackers = [each for mark, each in _UNPACKERS.items() if start.startswith(mark)]
        is_packed = unpackers and kind_of(start) != Kind.TAR  # a name may look like a mark
        self._reads = _RationedReads(unpackers[0](file) if is_packed else file)
        self.entries = tarfile.TarFile(fileobj=cast(IO[bytes], self._reads))

    def open(self, entry: tarfile.TarInfo) -> IO[bytes]:
        """Call it once the entries have been listed, since it lifts the limit."""
        self._reads.bytes_left = sys.maxsize
        return tarfile.ExFileObject(self.entries, entry)
