"""A file of samples that is whole up to its last sample, even if the disk fills."""

import contextlib
import io
import os
import shutil
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..base.text_files import replacing
from . import sigmf_files

_UNKNOWN_BYTES = 2**62
_LONGEST_TRAILER_BYTES = 3 * tarfile.BLOCKSIZE
_MOST_PLAIN_TAR_BYTES = 8**11 - 1


class Framing(NamedTuple):
    """What stands before and after the samples, given their size in bytes.

    The header's length must not depend on that size, which is the largest while it is unknown.
    """

    header: Callable[[int], bytes] = lambda _: b""
    trailer: Callable[[int], bytes] = lambda _: b""
    needs_size: bool = False  # Nothing can read it while the size is unknown.


def _tar_header(name: str, size: int) -> bytes:
    entry = tarfile.TarInfo(name)
    entry.size, entry.mtime = size, int(time.time())
    # The two extensions are equally long.
    is_plain = size <= _MOST_PLAIN_TAR_BYTES
    entry.pax_headers = {"comment": "-" * 17} if is_plain else {"size": f"{size:020}"}
    return entry.tobuf(tarfile.PAX_FORMAT)


def sigmf_archive(stem: str, metadata: bytes) -> Framing:
    """The samples go straight into the archive, since a copy would need their room again."""

    def padding(size: int) -> bytes:
        return bytes(-size % tarfile.BLOCKSIZE)

    name, size = f"{stem}/{stem}", len(metadata)
    first = _tar_header(name + sigmf_files.META, size) + metadata + padding(size)
    return Framing(
        lambda size: first + _tar_header(name + sigmf_files.DATA, size),
        lambda size: padding(size) + bytes(2 * tarfile.BLOCKSIZE),
        needs_size=True,
    )


class SampleFile:
    """It has no buffer, so a full disk shows at once, and closing has nothing left to write."""

    def __init__(self, file: io.FileIO, framing: Framing, frame_bytes: int) -> None:
        self._file, self._framing, self._frame_bytes = file, framing, frame_bytes
        self._bytes, self._has_failed = 0, False
        self.write(framing.header(_UNKNOWN_BYTES))
        self._header_bytes = self._bytes

    @property
    def samples(self) -> int:
        return (self._bytes - self._header_bytes) // self._frame_bytes

    def _write_all(self, content: Any) -> None:
        rest = memoryview(content).cast("B")
        while rest:
            written = self._file.write(rest)
            self._bytes, rest = self._bytes + written, rest[written:]

    def write(self, content: Any) -> None:
        """After a failure it takes no more, since that would follow a gap."""
        if not self._has_failed:
            self._has_failed = True
            self._write_all(content)
            if self._framing.needs_size:  # This keeps room for the trailer, whoever fills the disk.
                os.pwrite(self._file.fileno(), bytes(_LONGEST_TRAILER_BYTES), self._bytes)
            self._has_failed = False

    def _end_after(self, samples: int) -> None:
        size = samples * self._frame_bytes
        self._file.seek(self._header_bytes + size)
        self._write_all(self._framing.trailer(size))
        self._file.truncate()
        self._file.seek(0)
        self._write_all(self._framing.header(size))
        self._bytes = self._header_bytes + size

    def finish(self) -> None:
        samples = self.samples
        try:
            self._end_after(samples)
        except OSError:
            if not self._has_failed:
                raise
            # The last samples make room for the trailer. Even without it, the others can be read.
            with contextlib.suppress(OSError):
                self._end_after(max(0, samples - _LONGEST_TRAILER_BYTES // self._frame_bytes - 1))


@contextlib.contextmanager
def sample_file(path: Path, framing: Framing, frame_bytes: int) -> Iterator[SampleFile]:
    """A frame is one sample of every channel."""
    with replacing(path) as temporary, contextlib.ExitStack() as stack:
        file = target = stack.enter_context(io.FileIO(temporary, "w"))
        if framing.needs_size and not temporary.is_file():
            file = stack.enter_context(tempfile.TemporaryFile(buffering=0))
        yield (samples := SampleFile(file, framing, frame_bytes))
        if file is not target or temporary.is_file():
            samples.finish()
        if file is not target:
            file.seek(0)
            shutil.copyfileobj(file, target)
