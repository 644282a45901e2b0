"""SigMF archives. They are streamed: the sigmf package would unpack one into memory."""

import contextlib
import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..base.errors import refusal
from ..base.text_files import decode
from ..tables.signatures import Kind, kind_of, start_of
from ..tables.unpacking import MOST_BYTES_STREAMED, TarArchive, check_unpacked_size, zipped_bytes
from .recording import Recording
from .sigmf_files import DATA, META, MOST_META_BYTES, parse_metadata, recording_of

_MOST_ENTRIES = 10_000
_MOST_PACKED_META_BYTES = 16 << 20  # parsing it takes up to thirty times as much memory
_REMEDY = "unpack it first"
_DAMAGE = (
    *(tarfile.TarError, zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError),
    *(EOFError, RuntimeError, UnicodeError),
)


def _only(names: list[str], extension: str) -> str:
    found = [name for name in names if name.endswith(extension) and Path(name).name[:2] != "._"]
    if len(found) != 1:
        raise refusal("archive_count", count=len(found), extension=extension)
    return found[0]


def _files_of(tar: tarfile.TarFile, file_bytes: int) -> list[str]:
    """Each size is checked before its entry is skipped, since skipping unpacks it."""
    names, total = [], 0
    for count, entry in enumerate(tar):
        total += entry.size
        check_unpacked_size(total, file_bytes, MOST_BYTES_STREAMED, _REMEDY)
        if count > _MOST_ENTRIES:
            raise refusal("archive_too_full", most_entries=_MOST_ENTRIES, remedy=_REMEDY)
        if entry.isfile():
            names.append(entry.name)
    return names


@contextlib.contextmanager
def _member(archive: Path, extension: str) -> Iterator[tuple[IO[bytes], int]]:
    kind, file_bytes = kind_of(start_of(archive)), archive.stat().st_size
    try:
        if kind == Kind.ZIP:
            with zipfile.ZipFile(archive) as zipped:
                check_unpacked_size(zipped_bytes(zipped), file_bytes, MOST_BYTES_STREAMED, _REMEDY)
                name = _only(zipped.namelist(), extension)
                yield zipped.open(name), zipped.getinfo(name).file_size
        else:
            with archive.open("rb") as file:
                tar = TarArchive(file)
                entry = tar.entries.getmember(_only(_files_of(tar.entries, file_bytes), extension))
                yield tar.open(entry), entry.size
    except _DAMAGE:
        raise refusal("damaged_archive") from None


def open_archive(path: Path) -> Recording:
    @contextlib.contextmanager
    def open_data() -> Iterator[IO[bytes]]:
        with _member(path, DATA) as (file, _):
            yield file

    with _member(path, META) as (file, size):
        check_unpacked_size(size, path.stat().st_size, _MOST_PACKED_META_BYTES, _REMEDY)
        if size > MOST_META_BYTES:
            raise refusal("metadata_too_large", most_meta_bytes=MOST_META_BYTES)
        metadata = parse_metadata(decode(file.read(size)))
    with _member(path, DATA) as (_, size):
        return recording_of(metadata, (path,), open_data, size)
