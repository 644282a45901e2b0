"""Raw samples from standard input or a named pipe, as soon as they come."""

import contextlib
import fcntl
import os
import select
from typing import Any

from ...base.errors import refusal
from ...base.notices import Notice
from ...recordings.iq_input import unknown_format
from ...recordings.likely_type import looks_like_floats, wrong_type_warnings
from ...recordings.sample_types import CF32, SampleType, damage_warnings, repaired
from ...recordings.standard_streams import input_descriptor
from ...tables.signatures import START_BYTES, Kind, kind_of
from .end import Piece, Source

_MOST_BYTES = 1 << 20  # One read takes up to this much.
_JUDGED_BYTES = 1 << 16  # So many show whether the type is another.
_BUFFER_S = 0.02  # A pipe that holds this much adds no delay that a listener would notice.


def _widen(descriptor: int, wanted_bytes: int) -> None:
    """A pipe's usual 64 kB make pieces so short that handling them costs more than the channel."""
    with contextlib.suppress(AttributeError, OSError):  # Only Linux can, and only with a pipe.
        if wanted_bytes > fcntl.fcntl(descriptor, fcntl.F_GETPIPE_SZ):
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, wanted_bytes)


class PipeSource(Source):
    """With no `sample_type` it takes cf32, if the first bytes look like that."""

    def __init__(self, sample_type: SampleType | None, rate_hz: float, path: str | None) -> None:
        # A plain open would wait for the writer.
        self._descriptor = (
            os.open(path, os.O_RDONLY | os.O_NONBLOCK) if path else input_descriptor()
        )
        buffer_bytes = round(_BUFFER_S * rate_hz) * (sample_type or CF32).size
        _widen(self._descriptor, min(buffer_bytes, _MOST_BYTES))
        self._path, self._name, self._stated_type = path, path or "standard input", sample_type
        self._spare, self._invalid_samples, self._has_ended = b"", 0, False
        self._judged = b""  # its first bytes, which may show another type

    def waitables(self) -> list[Any]:
        return [self._descriptor]

    def _check_start(self, content: bytes) -> None:
        if (kind := kind_of(content[:START_BYTES])) == Kind.WAV:
            raise refusal("wav_on_pipe", name=self._name)
        if kind not in (None, Kind.TEXT):  # a short first piece might pass for text
            raise refusal("other_kind_on_pipe", name=self._name, kind=kind)
        if self._stated_type is None and not looks_like_floats(content):
            raise unknown_format(content, self._name)

    def read(self) -> Piece | None:
        if not select.select([self._descriptor], [], [], 0)[0]:
            return None
        if not (content := os.read(self._descriptor, _MOST_BYTES)):
            self._has_ended = True
            raise EOFError
        self._judged += content[: _JUDGED_BYTES - len(self._judged)]
        content, sample_type = self._spare + content, self._stated_type or CF32
        if not self.samples:
            self._check_start(content)
        whole = len(content) - len(content) % sample_type.size
        self._spare = content[whole:]
        samples, invalid = repaired(sample_type.decode(content[:whole]))
        self._invalid_samples += invalid
        piece = Piece(samples[None], self.samples)
        self.samples += len(samples)
        return piece

    def warnings(self) -> list[Notice]:
        found = damage_warnings(self._invalid_samples, len(self._spare) if self._has_ended else 0)
        if self._stated_type is None:
            found.append(Notice("cf32_assumed", name=self._name))
        return found + wrong_type_warnings(self._name, self._judged, self._stated_type or CF32)

    def close(self) -> None:
        if self._path:
            os.close(self._descriptor)
