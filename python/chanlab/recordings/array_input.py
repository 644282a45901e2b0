"""A NumPy array as a recording."""

import contextlib
from pathlib import Path
from typing import IO, cast

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array
from ..base.errors import refusal
from .recording import Recording, Segment
from .sample_types import CF32


class _ArrayFile:
    """Reads as a cf32 file of these rows would. It converts only the piece that is asked for."""

    def __init__(self, rows: Array) -> None:
        self._rows, self._frame_bytes, self._next = rows, len(rows) * CF32.size, 0

    def seek(self, byte: int) -> None:
        self._next = byte // self._frame_bytes

    def read(self, size: int) -> bytes:
        first, self._next = self._next, self._next + size // self._frame_bytes
        with np.errstate(over="ignore"):  # the recording reports what is not finite
            return np.asarray(self._rows[:, first : self._next].T, "<c8").tobytes()


def _checked_rows(samples: ArrayLike, most_channels: int) -> Array:
    try:
        values = np.asarray(samples)
    except ValueError:
        raise refusal("ragged_samples") from None
    if values.ndim == 0 or values.dtype.kind not in "iufc":
        raise refusal("not_samples", samples=samples)
    if not values.size:
        raise refusal("empty_samples")
    if values.dtype.kind != "c":
        raise refusal("real_array", dtype=values.dtype)
    rows: Array = np.atleast_2d(values)
    if rows.ndim > 2 or len(rows) > most_channels:
        looks_transposed = rows.ndim == 2 and rows.shape[1] <= most_channels
        raise refusal(
            "bad_samples_shape",
            shape=values.shape,
            most_channels=most_channels,
            hint=", as samples.T has" if looks_transposed else "",
        )
    return rows


def array_recording(samples: ArrayLike, most_channels: int) -> Recording:
    rows = _checked_rows(samples, most_channels)
    return Recording(
        files=(Path("the array"),),
        open_data=lambda: contextlib.nullcontext(cast(IO[bytes], _ArrayFile(rows))),
        sample_type=CF32,
        segments=[Segment(0, rows.size * CF32.size)],
        channels=len(rows),
        is_file=False,
    )
