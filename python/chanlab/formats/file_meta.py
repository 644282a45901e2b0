"""The files of GNU Radio's File Meta Sink, with inline or detached headers."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pmt

from ..models.errors import InputError
from ..models.limits import read_rate
from .recording import Recording, Segment
from .sample_types import SampleType

HEADER_BYTES = 149
_KEYS = ("version", "rx_rate", "rx_time", "size", "type", "cplx", "strt", "bytes")
_COMPONENTS = {0: "i8", 1: "i16", 2: "i32", 5: "f32", 6: "f64"}


def _is_header(content: bytes) -> bool:
    return len(content) == HEADER_BYTES and all(key.encode() in content for key in _KEYS)


def header_file(path: Path, start: bytes) -> Path | None:
    if _is_header(start):
        return path
    detached = Path(f"{path}.hdr")
    if detached.is_file():
        with detached.open("rb") as file:
            return detached if _is_header(file.read(HEADER_BYTES)) else None
    return None


def _fields(content: bytes) -> dict[str, Any]:
    """Older releases wrote a dictionary as plain nested pairs."""
    fields, rest = {}, pmt.deserialize_str(content)
    while pmt.is_pair(rest):
        item, rest = pmt.car(rest), pmt.cdr(rest)
        fields[pmt.symbol_to_string(pmt.car(item))] = pmt.to_python(pmt.cdr(item))
    return fields


def _headers(path: Path, inline: bool) -> Iterator[dict[str, Any]]:
    with path.open("rb") as file:
        position = 0
        while len(content := file.read(HEADER_BYTES)) == HEADER_BYTES:
            try:
                header = _fields(content) if _is_header(content) else {}
                seconds, fraction = header["rx_time"]
                if header["strt"] < HEADER_BYTES or not math.isfinite(seconds + fraction):
                    raise ValueError
            except (KeyError, ValueError, TypeError, RuntimeError, MemoryError):
                raise InputError(
                    f"the header at byte {position} is damaged; cut the file there"
                ) from None
            yield header
            position += header["strt"] + header["bytes"] * inline
            # A recorder that was killed never wrote the last segment's size.
            file.seek(min(position, path.stat().st_size))
            if (
                inline
                and not header["bytes"]
                and not _is_header(file.peek(HEADER_BYTES)[:HEADER_BYTES])
            ):
                return


def open_file_meta(path: Path, header_path: Path) -> Recording:
    inline, size = path == header_path, path.stat().st_size
    headers = list(_headers(header_path, inline))
    first = headers[0]
    if first["type"] not in _COMPONENTS or not first["cplx"]:
        raise InputError("its samples are not complex; record I and Q")
    sample_type = SampleType.named(f"c{_COMPONENTS[first['type']]}")
    rate_hz = read_rate(first["rx_rate"], "rx_rate")
    channels = min(64, max(1, first["size"] // sample_type.size))

    segments, position = [], 0
    for before, header in zip([None, *headers], headers, strict=False):
        if header["rx_rate"] != rate_hz:
            raise InputError(
                f"its rate changes from {rate_hz:g} to {header['rx_rate']:g} Hz; split it"
            )
        lost = 0
        if before:
            elapsed = sum(a - b for a, b in zip(header["rx_time"], before["rx_time"], strict=True))
            lost = round(elapsed * rate_hz - before["bytes"] / (channels * sample_type.size))
        position += header["strt"] * inline
        left = max(0, size - position)
        unfinished = header is headers[-1] and not header["bytes"]
        length = left if unfinished else min(header["bytes"], left)
        segments.append(Segment(position, length, max(-(2**50), min(lost, 2**50))))
        position += length
    return Recording(
        (path, header_path), lambda: path.open("rb"), sample_type, segments, channels, rate_hz
    )
