"""SDRangel's recordings: a header with a checksum, then I and Q of 16 or 24 bits."""

import dataclasses
import struct
import zlib
from datetime import datetime, timezone
from pathlib import Path

from ..base.errors import refusal
from ..base.quantities import read_rate
from .recording import Recording, Segment
from .sample_types import SampleType

SUFFIX = ".sdriq"
_HEADER = struct.Struct("<IQQII")  # the rate, the frequency, the start, the bits and a filler
_HEADER_BYTES = _HEADER.size + 4
_FEWEST_MILLISECONDS = 10**11  # Before version 6.16.2 the start was in seconds, which is less.
_MOST_MILLISECONDS = 10**14  # Later than this is no date.
TYPES = {
    16: SampleType.named("ci16"),
    24: dataclasses.replace(SampleType.named("ci32"), used_bits=24),
}


def _start_utc(stamp: int) -> str | None:
    if not 0 < stamp < _MOST_MILLISECONDS:
        return None
    start = datetime.fromtimestamp(
        stamp / 1000 if stamp > _FEWEST_MILLISECONDS else stamp, timezone.utc
    )
    return start.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def open_sdriq(path: Path, start: bytes) -> Recording:
    rate_hz, frequency_hz, stamp, bits, _ = _HEADER.unpack_from(start)
    if bits not in TYPES:
        raise refusal("sdriq_bits", bits=bits)
    return Recording(
        (path,),
        lambda: path.open("rb"),
        TYPES[bits],
        [Segment(_HEADER_BYTES, path.stat().st_size - _HEADER_BYTES)],
        sample_rate_hz=read_rate(rate_hz, "its rate"),
        frequency_hz=float(frequency_hz) or None,
        start_utc=_start_utc(stamp),
    )


def header(sample_type: SampleType, rate_hz: float | None, frequency_hz: float | None) -> bytes:
    if not rate_hz or rate_hz % 1 or rate_hz >= 2**32:
        raise refusal("sdriq_needs_rate", suffix=SUFFIX)
    frequency = min(max(round(frequency_hz or 0), 0), 2**64 - 1)
    fields = _HEADER.pack(int(rate_hz), frequency, 0, sample_type.bits, 0)
    return fields + struct.pack("<I", zlib.crc32(fields))
