"""NumPy's .npy files, as recordings."""

import contextlib
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, cast

import numpy as np

from ..base.errors import refusal
from ..base.notices import Notice
from ..tables.npy_header import read_header
from .recording import Recording, Segment
from .sample_types import SampleType

_MOST_CHANNELS = 8
_WRITTEN_HEADER_BYTES = 128
_VERSION_ONE = b"\x93NUMPY\1\0"


class _Planes:
    """Reads rows that lie one after another as if their items alternated."""

    def __init__(self, file: IO[bytes], start: int, shape: tuple[int, ...], size: int) -> None:
        self._file, self._start, self._size, self._next = file, start, size, 0
        self._rows, self._length = shape

    def seek(self, byte: int) -> None:
        self._next = (byte - self._start) // (self._rows * self._size)

    def read(self, size: int) -> bytes:
        count, rows = size // (self._rows * self._size), []
        for row in range(self._rows):
            self._file.seek(self._start + (row * self._length + self._next) * self._size)
            rows.append(np.frombuffer(self._file.read(count * self._size), f"V{self._size}"))
        self._next += count
        return bytes(np.stack(rows, axis=1).tobytes())


def _component(dtype: "np.dtype[Any]") -> "tuple[np.dtype[Any], bool]":
    """Returns the type of one component, and whether each item holds both I and Q."""
    if dtype.names and len(dtype.names) == 2 and dtype[0] == dtype[1]:
        component, is_pair = dtype[0], dtype.itemsize == 2 * dtype[0].itemsize
        if is_pair and component.kind in "iuf":
            return component, True
    if dtype.kind == "c":
        return np.dtype(f"{dtype.str[0]}f{dtype.itemsize // 2}"), True
    if dtype.kind not in "iuf":
        raise refusal("npy_not_numbers", dtype=dtype)
    return dtype, False


def open_npy(path: Path) -> Recording:
    with path.open("rb") as file:
        header, start = read_header(file), file.tell()
    component, is_complex = _component(header.dtype)
    shape = tuple(size for size in header.shape if size != 1)
    shape = shape[::-1] if header.is_fortran else shape
    width = min(shape) if len(shape) == 2 else 1
    if len(shape) > 2 or width > (_MOST_CHANNELS if is_complex else 2):
        raise refusal("bad_npy_shape", shape=header.shape, most_channels=_MOST_CHANNELS)
    notes, is_planar = [], len(shape) == 2 and shape[0] <= shape[1]
    if width == 2 and not is_complex:
        notes.append(Notice("two_series_as_iq", name=path.name))
        is_complex, width = True, 1
    elif not is_complex:
        notes.append(Notice("maybe_interleaved", name=path.name))
    size = min(header.data_bytes, path.stat().st_size - start)
    if size < header.data_bytes:
        if is_planar:
            raise refusal("npy_cut_short")
        notes.append(Notice("file_cut_short"))
    elif spare := path.stat().st_size - start - size:
        notes.append(Notice("bytes_after_array", spare=spare))

    @contextlib.contextmanager
    def open_data() -> Iterator[IO[bytes]]:
        with path.open("rb") as file:
            planes = is_planar and _Planes(file, start, shape, header.dtype.itemsize)
            yield cast(IO[bytes], planes or file)

    sample_type = SampleType.of_component(component, is_complex)
    segments = [Segment(start, size)]
    return Recording((path,), open_data, sample_type, segments, max(width, 1), notes=notes)


def check_writable(sample_type: SampleType, channels: int) -> None:
    if channels > 1 and (sample_type.is_integer or not sample_type.is_complex):
        raise refusal("npy_type_unwritable", channels=channels, sample_type=sample_type.short_name)


def header(sample_type: SampleType, channels: int, data_bytes: int) -> bytes:
    """Makes a header of fixed length, so that it can be written again once the size is known."""
    count, dtype = data_bytes // (channels * sample_type.size), sample_type.component
    shape: tuple[int, ...] = (count,) if channels == 1 else (channels, count)
    if sample_type.is_complex and sample_type.is_integer:
        shape = (count, 2)  # NumPy has no complex integers
    elif sample_type.is_complex:
        dtype = np.dtype(f"{dtype.str[0]}c{sample_type.size}")
    text = repr({"descr": dtype.str, "fortran_order": channels > 1, "shape": shape})
    length = _WRITTEN_HEADER_BYTES - len(_VERSION_ONE) - 2
    return _VERSION_ONE + struct.pack("<H", length) + text.ljust(length - 1).encode() + b"\n"
