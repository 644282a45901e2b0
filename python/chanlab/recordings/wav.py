"""WAV: mono audio, or stereo with I on the left and Q on the right.

Libraries refuse the sizes that a killed or over-long recorder leaves in the header, and
only the place of the samples is needed here.
"""

import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

from ..base.errors import refusal
from ..base.notices import Notice
from ..base.quantities import read_rate
from .recording import Recording, Segment
from .sample_types import SampleType

_PCM = 1
_FLOAT = 3
_EXTENSIBLE = 0xFFFE
_HEADER_BYTES = 44
_MOST_BYTES = 2**32 - 1
# What programs write into a pipe, where they cannot know the size. The first is sox's.
_SIZES_OF_STREAMS = (0x7FFFF000, 2**31 - 1, 2**31, _MOST_BYTES)
_NAME = re.compile(rb"[A-Za-z_][\w ]{3}")
_TAG = re.compile(rb"\0?(LIST|TAG|ID3|id3 |cue |auxi|bext|iXML|JUNK)")
_CUT_SHORT = Notice("file_cut_short")
_TYPES = {
    (_PCM, 8): "u8",
    (_PCM, 16): "i16",
    (_PCM, 24): "i24",
    (_PCM, 32): "i32",
    (_FLOAT, 32): "f32",
    (_FLOAT, 64): "f64",
}


def _layout(content: bytes) -> tuple[SampleType, int, float]:
    encoding, channels, rate, _, _, bits = struct.unpack("<HHIIHH", content[:16].ljust(16, b"\0"))
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(content[24:26], "little")
    if (encoding, bits) not in _TYPES:
        raise refusal("wav_encoding", encoding=encoding, bits=bits)
    if channels != 1 and (channels % 2 or not 2 <= channels <= 128):
        raise refusal("wav_channels", channels=channels)
    sample_type = SampleType.named(("r" if channels == 1 else "c") + _TYPES[encoding, bits])
    return sample_type, max(1, channels // 2), read_rate(rate, "its rate")


class _Chunk(NamedTuple):
    name: bytes
    start: int
    size: int


def _chunk_at(file: IO[bytes], position: int, file_size: int) -> _Chunk | None:
    file.seek(position)
    name, size = struct.unpack("<4sI", file.read(8).ljust(8, b"\0"))
    fits = name == b"data" or position + 8 + size <= file_size
    is_whole = position + 8 <= file_size
    return _Chunk(name, position + 8, size) if is_whole and fits and _NAME.fullmatch(name) else None


def _chunks(file: IO[bytes], file_size: int) -> Iterator[_Chunk]:
    """Yields the chunks, as far as each leads to the next."""
    chunk, long_size = _chunk_at(file, 12, file_size), 0
    while chunk:
        if chunk.name == b"ds64":  # RF64 keeps the true size here
            long_size = int.from_bytes(file.read(16)[8:], "little")
        if chunk.name == b"data" and chunk.size == _MOST_BYTES and long_size:
            chunk = chunk._replace(size=long_size)
        yield chunk
        end = chunk.start + chunk.size
        # Some writers leave out the byte that pads a chunk of odd size.
        chunk = _chunk_at(file, end + chunk.size % 2, file_size) or _chunk_at(file, end, file_size)


def _segments(
    chunks: list[_Chunk], file: IO[bytes], file_size: int
) -> tuple[list[Segment], Notice | None]:
    """Returns where the samples lie, and what is wrong with the file's sizes, if anything."""
    *segments, last = [Segment(each.start, each.size) for each in chunks if each.name == b"data"]
    to_the_end = Segment(last.first_byte, file_size - last.first_byte)
    if last.size_bytes in _SIZES_OF_STREAMS:
        return [*segments, to_the_end], None
    if last.size_bytes > to_the_end.size_bytes:
        return [*segments, to_the_end], _CUT_SHORT
    end = chunks[-1].start + chunks[-1].size
    spare = file_size - end - chunks[-1].size % 2
    file.seek(end)
    if joined := [each for each in chunks if each.name == b"RIFF"]:
        unread = file_size - joined[0].start + 8
        return [*segments, last], Notice("second_wav_left_out", unread=unread)
    if spare <= 0 or _TAG.match(file.read(8)):
        return [*segments, last], None
    # Samples may pass for a chunk by chance, but hardly for one of the usual names.
    later = [each.name for each in chunks if each.start > last.first_byte]
    if segments or any(_TAG.match(name) for name in later):
        return [*segments, last], Notice("damaged_end_left_out", spare=spare)
    return [to_the_end], (
        Notice("wav_header_short", stated=last.size_bytes, found=to_the_end.size_bytes)
    )


def open_wav(path: Path) -> Recording:
    file_size = path.stat().st_size
    with path.open("rb") as file:
        chunks = list(_chunks(file, file_size))
        starts = {each.name: each.start for each in reversed(chunks)}
        if not {b"fmt ", b"data"} <= starts.keys():
            raise refusal("wav_incomplete")
        file.seek(starts[b"fmt "])
        sample_type, channels, rate_hz = _layout(file.read(40))
        segments, fault = _segments(chunks, file, file_size)
    return Recording(
        (path,),
        lambda: path.open("rb"),
        sample_type,
        segments,
        channels,
        rate_hz,
        notes=[fault] if fault else [],
        may_be_audio=True,
    )


def check_writable(sample_type: SampleType, sample_rate_hz: float) -> None:
    if sample_type not in _mono_encodings():
        raise refusal("wav_type_unwritable", name=sample_type.name)
    if sample_rate_hz % 1 or sample_rate_hz * sample_type.size > _MOST_BYTES:
        raise refusal("wav_rate_unwritable", sample_rate_hz=sample_rate_hz)


def _mono_encodings() -> dict[SampleType, int]:
    return {SampleType.named(f"r{name}"): encoding for (encoding, _), name in _TYPES.items()}


def mono_header(sample_type: SampleType, sample_rate_hz: float, data_bytes: int) -> bytes:
    """A size that is too large is given as the largest, which means "to the end"."""
    size, rate = sample_type.size, int(sample_rate_hz)
    layout = _mono_encodings()[sample_type], 1, rate, rate * size, size, 8 * size
    data_bytes = min(data_bytes, _MOST_BYTES)
    riff_bytes = min(_HEADER_BYTES - 8 + data_bytes + data_bytes % 2, _MOST_BYTES)
    return (
        struct.pack("<4sI4s", b"RIFF", riff_bytes, b"WAVE")
        + struct.pack("<4sIHHIIHH", b"fmt ", 16, *layout)
        + struct.pack("<4sI", b"data", data_bytes)
    )
