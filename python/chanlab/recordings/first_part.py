"""The start of a recording, as a recording of its own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .recording import Marks, Recording
from .sigmf_captures import first_number, read_count

_START, _COUNT = "core:sample_start", "core:sample_count"


def _marks_before(marks: Sequence[dict[str, Any]], end: int) -> list[dict[str, Any]]:
    """One that runs past the end is cut there. One whose place is no number is kept as it is."""
    kept = []
    for mark in marks:
        start, count = mark.get(_START), mark.get(_COUNT)
        if not isinstance(start, int):
            kept.append(mark)
        elif start < end:
            kept.append(
                mark | {_COUNT: min(count, end - start)} if isinstance(count, int) else mark
            )
    return kept


def _first_number(marks: Marks) -> int:
    offset = read_count(marks.global_fields.get("core:offset") or 0, "core:offset")
    return first_number(list(marks.captures), offset)


def first_part(recording: Recording, duration_s: float | None, rate_hz: float) -> Recording:
    """Returns all of a recording that is no longer than `duration_s`."""
    if duration_s is None or duration_s * rate_hz >= len(recording):
        return recording
    samples = max(1, round(duration_s * rate_hz))
    frame_bytes = recording.channels * recording.sample_type.size
    segments, left = [], samples
    for segment in recording.segments:
        if left:
            taken = min(left, segment.size_bytes // frame_bytes)
            segments.append(segment._replace(size_bytes=taken * frame_bytes))
            left -= taken
    marks = recording.marks
    end = samples + _first_number(marks)
    marks = replace(
        marks,
        captures=_marks_before(marks.captures, end),
        annotations=_marks_before(marks.annotations, end),
    )
    return replace(recording, segments=segments, marks=marks)
