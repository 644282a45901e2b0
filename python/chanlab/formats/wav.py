"""Stereo WAV, with I on the left and Q on the right.

Libraries refuse the sizes that a killed or over-long recorder leaves in the header, and
only the place of the samples is needed here.
"""

import struct
from pathlib import Path

from ..base.errors import InputError
from ..base.quantities import read_rate
from .recording import Recording, Segment
from .sample_types import SampleType

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_TYPES = {
    (_PCM, 8): "cu8",
    (_PCM, 16): "ci16",
    (_PCM, 24): "ci24",
    (_PCM, 32): "ci32",
    (_FLOAT, 32): "cf32",
    (_FLOAT, 64): "cf64",
}


def is_wav(start: bytes) -> bool:
    return start[:4] in (b"RIFF", b"RF64") and start[8:12] == b"WAVE"


def _layout(content: bytes) -> tuple[SampleType, int, float]:
    encoding, channels, rate, _, _, bits = struct.unpack("<HHIIHH", content[:16].ljust(16, b"\0"))
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(content[24:26], "little")
    if (encoding, bits) not in _TYPES:
        raise InputError(f"its samples are of encoding {encoding}, {bits} bits; save PCM or float")
    if channels % 2 or not 2 <= channels <= 128:
        raise InputError(f"it has {channels} channels; give stereo, with I left and Q right")
    return SampleType.named(_TYPES[encoding, bits]), channels // 2, read_rate(rate, "its rate")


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
