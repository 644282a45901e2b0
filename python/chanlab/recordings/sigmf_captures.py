"""SigMF's captures: where their samples lie, and what changes from one to the next."""

import itertools
from typing import Any

from ..base.errors import refusal
from ..base.notices import Notice
from ..base.records import integer, number
from ..base.units import quantity
from ..tables.times import parse_time, unix_time
from .recording import Recording, Segment

Capture = dict[str, Any]
read_count = integer(0, 2**63)
_STAMP_ERROR_S = 0.05  # A computer's clock stamps a capture only so well.
_CLOCK_ERROR = 3e-4  # It runs only so close to the radio's.


def _starts(captures: list[Capture]) -> list[int]:
    starts = [
        read_count(each.get("core:sample_start", 0), "core:sample_start") for each in captures
    ]
    if starts != sorted(starts):
        raise refusal("captures_out_of_order")
    return starts


def first_number(captures: list[Capture], offset: int) -> int:
    """Returns the first sample's number. Some writers give an offset, but count from 0."""
    return offset if _starts(captures or [{}])[0] >= offset else 0


def segments_of(captures: list[Capture], offset: int, frame_bytes: int, size: int) -> list[Segment]:
    """`offset` is the number of the file's first sample."""
    captures = captures or [{}]
    starts, first = _starts(captures), first_number(captures, offset)
    counts = [end - start for start, end in itertools.pairwise([first, *starts[1:]])]
    segments, position, shift = [], 0, 0
    for index, capture in enumerate(captures):
        position += read_count(capture.get("core:header_bytes", 0), "core:header_bytes")
        length, lost = max(0, size - position), 0
        if index < len(counts):
            length = min(length, counts[index] * frame_bytes)
        if "core:global_index" in capture:
            own_shift = (
                read_count(capture["core:global_index"], "core:global_index") - starts[index]
            )
            lost, shift = max(0, own_shift - shift) if index else 0, own_shift
        segments.append(Segment(min(position, max(size, 0)), length, lost))
        position += length
    return segments


def frequencies_of(captures: list[Capture]) -> list[tuple[int, float]]:
    """Returns the first, and each that differs from the one before, with the sample where it
    starts.
    """
    given = [
        (start, number()(capture["core:frequency"], "core:frequency"))
        for start, capture in zip(_starts(captures), captures, strict=True)
        if capture.get("core:frequency") is not None
    ]
    return [next(same) for _, same in itertools.groupby(given, key=lambda each: each[1])]


def _is_a_break(before: Capture, after: Capture, duration_s: float) -> bool:
    stamps = [str(each.get("core:datetime")) for each in (before, after)]
    start, end = map(parse_time, stamps)
    if start is None or end is None or start == end or "core:global_index" in after:
        return False
    rounding_s = 0 if all("." in stamp for stamp in stamps) else 1
    missing_s = unix_time(end) - unix_time(start) - duration_s
    return abs(missing_s) > _STAMP_ERROR_S + rounding_s + _CLOCK_ERROR * duration_s


def capture_warnings(captures: list[Capture], rate_hz: float | None) -> list[Notice]:
    found, starts = [], _starts(captures)
    if len(frequencies := frequencies_of(captures)) > 1:
        (_, first_hz), (sample, second_hz) = frequencies[:2]
        found.append(
            Notice(
                "frequency_changes",
                count=len(frequencies) - 1,
                first=quantity(first_hz, "Hz", 10),
                second=quantity(second_hz, "Hz", 10),
                sample=sample,
            )
        )
    breaks = [
        end
        for (start, before), (end, after) in itertools.pairwise(zip(starts, captures, strict=True))
        if rate_hz and _is_a_break(before, after, (end - start) / rate_hz)
    ]
    if breaks:
        found.append(Notice("capture_breaks", count=len(breaks), sample=breaks[0]))
    return found


def captures_of(recording: Recording) -> list[Capture]:
    """Returns the captures for a SigMF copy of it, which has no headers among its samples."""
    if own := recording.marks.captures:
        return [
            {"core:sample_start": 0} | {k: v for k, v in each.items() if k != "core:header_bytes"}
            for each in own
        ]
    tuning = {} if recording.frequency_hz is None else {"core:frequency": recording.frequency_hz}
    start = {} if recording.start_utc is None else {"core:datetime": recording.start_utc}
    captures, lost = [{"core:sample_start": 0, **tuning, **start}], 0
    for sample, count in recording.gaps():
        lost += count
        captures.append({"core:sample_start": sample, "core:global_index": sample + lost, **tuning})
    return captures
