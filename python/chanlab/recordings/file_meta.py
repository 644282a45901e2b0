"""The files of GNU Radio's File Meta Sink, with inline or detached headers."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..base.errors import refusal
from ..base.quantities import read_rate
from .recording import Recording, Segment
from .sample_types import SampleType

HEADER_BYTES = 149
_KEYS = ("version", "rx_rate", "rx_time", "size", "type", "cplx", "strt", "bytes")
_COMPONENTS = {0: "i8", 1: "i16", 2: "i32", 5: "f32", 6: "f64"}
# How PMT serialises the values of a header.
_TRUE = 0
_FALSE = 1
_TIME = b"\x0c\0\0\0\x02\x0b"
_NUMBERS = {0x03: ">i", 0x04: ">d", 0x0B: ">Q", 0x0D: ">q"}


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


def _value(content: bytes) -> Any:
    """Reads one value, without pmt's own reader, which a damaged length keeps busy for minutes."""
    if content.startswith(_TIME):
        return struct.unpack_from(">Qxd", content, len(_TIME))
    if content[0] in (_TRUE, _FALSE):
        return content[0] == _TRUE
    return struct.unpack_from(_NUMBERS[content[0]], content, 1)[0]


def _fields(content: bytes) -> dict[str, Any]:
    fields = {key: _value(content.partition(key.encode())[2]) for key in _KEYS}
    if not all(
        isinstance(fields[key], int) and fields[key] >= 0 for key in ("size", "strt", "bytes")
    ):
        raise ValueError
    return fields


def _headers(path: Path, inline: bool) -> Iterator[dict[str, Any]]:
    with path.open("rb") as file:
        position = 0
        while len(content := file.read(HEADER_BYTES)) == HEADER_BYTES:
            try:
                header = _fields(content) if _is_header(content) else {}
                seconds, fraction = header["rx_time"]
                if header["strt"] < HEADER_BYTES or not abs(seconds + fraction) < 2**64:
                    raise ValueError
            except (LookupError, ValueError, TypeError, struct.error):
                raise refusal("damaged_file_meta", position=position) from None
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
        raise refusal("file_meta_not_complex")
    sample_type = SampleType.named(f"c{_COMPONENTS[first['type']]}")
    rate_hz = read_rate(first["rx_rate"], "rx_rate")
    channels = min(64, max(1, first["size"] // sample_type.size))

    segments, position = [], 0
    for before, header in zip([None, *headers], headers, strict=False):
        if header["rx_rate"] != rate_hz:
            raise refusal("rate_changes", rate_hz=rate_hz, next_hz=header["rx_rate"])
        lost = 0
        if before:
            elapsed = sum(a - b for a, b in zip(header["rx_time"], before["rx_time"], strict=True))
            lost = round(elapsed * rate_hz - before["bytes"] / (channels * sample_type.size))
        position += header["strt"] * inline
        left = max(0, size - position)
        unfinished = header is headers[-1] and not header["bytes"]
        length = left if unfinished else min(header["bytes"], left)
        segments.append(Segment(min(position, size), length, max(-(2**50), min(lost, 2**50))))
        position += length
    return Recording(
        (path, header_path), lambda: path.open("rb"), sample_type, segments, channels, rate_hz
    )
