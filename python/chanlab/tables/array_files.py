"""The named arrays of a NumPy or MATLAB file, with their sizes checked before they are unpacked."""

import math
import os
import pickle
import struct
import subprocess
import sys
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, refusal
from . import mat_process, npy_header
from .signatures import Kind
from .unpacking import MOST_BYTES_IN_MEMORY, allowed_bytes, check_unpacked_size, zipped_bytes

_BYTES_PER_VALUE = 16  # as they are analysed
_MAT_HEADER_BYTES = 128
_MAT_COMPRESSED = 15


def _check_size(path: Path, unpacked_bytes: int) -> None:
    remedy = "save only the responses, or save them without compression"
    check_unpacked_size(unpacked_bytes, path.stat().st_size, MOST_BYTES_IN_MEMORY, remedy)


def _bytes_in_memory(file: IO[bytes], stored_bytes: int) -> int:
    header = npy_header.read_header(file)
    if header.dtype.hasobject:
        raise refusal("pickled_objects")
    if header.data_bytes > stored_bytes:
        raise refusal("array_cut_short")
    return _BYTES_PER_VALUE * math.prod(header.shape)


def _load_npy(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        _bytes_in_memory(file, path.stat().st_size)
    return {"data": np.load(path, allow_pickle=False)}


def _load_npz(path: Path) -> dict[str, Any]:
    with zipfile.ZipFile(path) as archive:
        _check_size(path, zipped_bytes(archive))
        entries = [each for each in archive.infolist() if each.filename.endswith(npy_header.SUFFIX)]
        if not entries:
            raise refusal("archive_without_arrays")
        _check_size(path, sum(_bytes_in_memory(archive.open(e), e.file_size) for e in entries))
    with np.load(path, allow_pickle=False) as arrays:
        return dict(arrays)


def _mat_variable_bytes(path: Path) -> Iterator[int]:
    """Each variable starts with a type and a size, and so does what a compressed one holds."""
    with path.open("rb") as file:
        mark = file.read(_MAT_HEADER_BYTES)[-4:]
        if mark not in (b"\0\1IM", b"\1\0MI"):  # only version 5 is compressed
            return
        tag = struct.Struct("<II" if mark.endswith(b"IM") else ">II")
        while len(content := file.read(tag.size)) == tag.size:
            (kind, size), start = tag.unpack(content), file.tell()
            if kind == _MAT_COMPRESSED:
                inner = zlib.decompressobj().decompress(file.read(4096), tag.size)
                yield tag.unpack(inner)[1]
            file.seek(start + size)


def _load_mat(path: Path) -> Any:
    """Loads a MATLAB file in a new process.

    A fork could inherit a lock that another thread of a flowgraph holds.
    """
    _check_size(path, sum(_mat_variable_bytes(path)))
    allowed = allowed_bytes(path.stat().st_size, MOST_BYTES_IN_MEMORY)
    limits = (allowed // _BYTES_PER_VALUE, 4 * allowed)
    child = subprocess.run(
        [sys.executable, mat_process.__file__, str(path), *map(str, limits)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    if child.returncode:
        raise RuntimeError("the MATLAB reader crashed")
    outcome = pickle.loads(child.stdout)
    if isinstance(outcome, Exception):
        raise outcome
    declared_values, arrays = outcome
    _check_size(path, _BYTES_PER_VALUE * declared_values)
    return arrays


def _is_numbers(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iufc"


LOADERS = {Kind.NPY: _load_npy, Kind.ZIP: _load_npz, Kind.MAT: _load_mat}


def read_arrays_as_saved(path: Path, kind: Kind) -> dict[str, Array]:
    """Returns all the arrays of numbers, each in its own shape, even if it is empty."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = LOADERS[kind](path)
    except InputError as error:
        raise InputError(error.notice.about(path)) from None
    except NotImplementedError:
        raise refusal("matlab_73", path=path) from None
    except MemoryError:
        raise refusal("too_large_for_memory", path=path) from None
    except Exception as error:  # the libraries raise whatever their parsing meets
        raise refusal("cannot_read_arrays", path=path, error=error) from None
    return {name: value for name, value in found.items() if _is_numbers(value)}


def read_arrays(path: Path, kind: Kind) -> dict[str, Array]:
    """Returns the arrays of more than one number, without their axes of length 1."""
    arrays = read_arrays_as_saved(path, kind)
    return {name: np.squeeze(value) for name, value in arrays.items() if value.size > 1}
