"""Dates with times, as files and users write them."""

import re
from datetime import datetime, timezone

_WHOLE_DATE = re.compile(r"\d{4}(-\d\d-\d\d|\d{4}|-?W)")
# Each is a quirk of some program, and what ISO 8601 has in its place.
_QUIRKS = (
    (r"(?i) ?(utc|z)$", "+00:00"),
    (r"^(\d{4})[/.](\d\d)[/.]", r"\1-\2-"),
    (r" ([+-][\d:]+)$", r"\1"),
    (r"(\d\d:\d\d:\d\d):", r"\1."),
)


def parse_time(text: str) -> datetime | None:
    """Reads ISO 8601, also with slashes in the date or UTC after it."""
    # What datetime.fromisoformat takes depends on the version of Python.
    from dateutil.parser import isoparse

    plain = text.strip()
    for quirk, standard in _QUIRKS:
        plain = re.sub(quirk, standard, plain)
    try:
        return isoparse(plain) if _WHOLE_DATE.match(plain) else None
    except (ValueError, OverflowError):
        return None


def unix_time(time: datetime) -> float:
    """Returns Unix time. A time without a zone is taken as UTC."""
    return (time if time.tzinfo else time.replace(tzinfo=timezone.utc)).timestamp()
