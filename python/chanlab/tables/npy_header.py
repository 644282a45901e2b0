"""The header of NumPy's .npy files, which tells an array's shape and type."""

import math
import warnings
from typing import IO, Any, NamedTuple

import numpy as np

from ..base.errors import refusal

SUFFIX = ".npy"


class Header(NamedTuple):
    shape: tuple[int, ...]
    is_fortran: bool
    dtype: "np.dtype[Any]"

    @property
    def data_bytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def read_header(file: IO[bytes]) -> Header:
    layout: Any = np.lib.format
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            is_short = layout.read_magic(file) == (1, 0)
            if not is_short and file.peek(4)[2:4] != b"\0\0":  # type: ignore[attr-defined]
                raise ValueError  # NumPy would read all of a huge header before refusing it
            read = layout.read_array_header_1_0 if is_short else layout.read_array_header_2_0
            header = Header(*read(file))
        if min(header.shape, default=0) < 0:
            raise ValueError
    except Exception:  # the library raises whatever its parsing meets
        raise refusal("damaged_npy_header") from None
    return header
