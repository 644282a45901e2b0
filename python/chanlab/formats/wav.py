"""WAV: mono audio, or stereo with I on the left and Q on the right.

Libraries refuse the sizes that a killed or over-long recorder leaves in the header, and
only the place of the samples is needed here.
"""

import struct
from pathlib import Path
from typing import IO

from ..base.errors import InputError
from ..base.quantities import read_rate
from .recording import Recording, Segment
from .sample_types import SampleType

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_HEADER_BYTES, _MOST_BYTES = 44, 2**32 - 1
_TYPES = {
    (_PCM, 8): "u8",
    (_PCM, 16): "i16",
    (_PCM, 24): "i24",
    (_PCM, 32): "i32",
    (_FLOAT, 32): "f32",
    (_FLOAT, 64): "f64",
}


def is_wav(start: bytes) -> bool:
    return start[:4] in (b"RIFF", b"RF64") and start[8:12] == b"WAVE"


def _layout(content: bytes) -> tuple[SampleType, int, float]:
    encoding, channels, rate, _, _, bits = struct.unpack("<HHIIHH", content[:16].ljust(16, b"\0"))
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(content[24:26], "little")
    if (encoding, bits) not in _TYPES:
        raise InputError(f"its samples are of encoding {encoding}, {bits} bits; save PCM or float")
    if channels != 1 and (channels % 2 or not 2 <= channels <= 128):
        raise InputError(
            f"it has {channels} channels; give mono audio, or stereo with I left and Q right"
        )
    sample_type = SampleType.named(("r" if channels == 1 else "c") + _TYPES[encoding, bits])
    return sample_type, max(1, channels // 2), read_rate(rate, "its rate")


def open_wav(path: Path) -> Recording:
    file_size, layout = path.stat().st_size, None
    with path.open("rb") as file:
        file.seek(12)
        for _ in range(1000):
            name, size = struct.unpack("<4sI", file.read(8).ljust(8, b"\0"))
            start = file.tell()
            if name == b"fmt ":
                layout = _layout(file.read(40))
            if name == b"data" and layout:
                left = file_size - start
                notes = ["it is shorter than its header says"] * (left < size < 2**31 - 1)
                size = size if 0 < size <= left < 2**32 else left
                sample_type, channels, rate_hz = layout
                segments = [Segment(start, size)]
                return Recording(
                    (path,),
                    lambda: path.open("rb"),
                    sample_type,
                    segments,
                    channels,
                    rate_hz,
                    None,
                    notes,
                )
            file.seek(start + size + size % 2)
    raise InputError("this WAV file has no format or no samples; record it again")


def check_writable(sample_type: SampleType, sample_rate_hz: float) -> None:
    if sample_type not in _mono_encodings():
        raise InputError(f"a WAV file cannot hold {sample_type.name}; write a raw file")
    if sample_rate_hz % 1 or sample_rate_hz * sample_type.size > _MOST_BYTES:
        raise InputError(f"a WAV file cannot state a rate of {sample_rate_hz} Hz; write a raw file")


def _mono_encodings() -> dict[SampleType, int]:
    return {SampleType.named(f"r{name}"): encoding for (encoding, _), name in _TYPES.items()}


def mono_header(sample_type: SampleType, sample_rate_hz: float, data_bytes: int | None) -> bytes:
    """A size that is unknown or too large is given as the largest, which means "to the end"."""
    size, rate = sample_type.size, int(sample_rate_hz)
    layout = _mono_encodings()[sample_type], 1, rate, rate * size, size, 8 * size
    data_bytes = _MOST_BYTES if data_bytes is None else min(data_bytes, _MOST_BYTES)
    riff_bytes = min(_HEADER_BYTES - 8 + data_bytes + data_bytes % 2, _MOST_BYTES)
    return (
        struct.pack("<4sI4s", b"RIFF", riff_bytes, b"WAVE")
        + struct.pack("<4sIHHIIHH", b"fmt ", 16, *layout)
        + struct.pack("<4sI", b"data", data_bytes)
    )


def complete_mono_file(file: IO[bytes], sample_type: SampleType, sample_rate_hz: float) -> None:
    if file.seekable():
        data_bytes = file.tell() - _HEADER_BYTES
        file.write(b"\0" * (data_bytes % 2))
        file.seek(0)
        file.write(mono_header(sample_type, sample_rate_hz, data_bytes))
