"""A date and time reads the same on every version of Python."""

from datetime import datetime, timedelta, timezone

import pytest
from gnuradio.chanlab.tables.times import parse_time

EAST = timezone(timedelta(hours=1))


@pytest.mark.parametrize(
    ("text", "microsecond", "zone"),
    [
        ("2026-03-14T09:30:05Z", 0, timezone.utc),
        ("2026-03-14T09:30:05.5Z", 500_000, timezone.utc),
        ("2026-03-14T09:30:05.123456789Z", 123_456, timezone.utc),
        ("2026-03-14T09:30:05,25+01", 250_000, EAST),
        ("2026-03-14 09:30:05.12 +0100", 120_000, EAST),
        ("2026/03/14 09:30:05 UTC", 0, timezone.utc),
        ("2026.03.14 09:30:05:123", 123_000, None),
        ("20260314T093005", 0, None),
        ("20260314_093005", 0, None),
    ],
)
def test_times_as_loggers_write_them(text, microsecond, zone):
    assert parse_time(text) == datetime(2026, 3, 14, 9, 30, 5, microsecond, zone)


@pytest.mark.parametrize(
    "text", ["", "2026", "2026-03", "2026073", "1710101010", "09:30:05", "9999-12-31T24:00", "µ"]
)
def test_a_number_or_a_part_of_a_date_is_no_time(text):
    assert parse_time(text) is None
