"""What a run's radios tell at its end. A count that cannot be known is None."""

from typing import Any

from ..base.arrays import to_db
from ..base.notices import Notice
from ..blocks.radio_sink import radio_sink
from ..blocks.radio_source import radio_source

_RELAY_KEYS = ("delay_s", "delay_range_s", "clock_offset_ppm", "realignments")
_LEAST_OVER_ROUNDING_DB, _SILENT_DB = 30, -200


def _count_warnings(count: int | None, code: str) -> list[Notice]:
    return [Notice(code, count=count)] if count else []


def _rounding_warnings(level_db: float, bits: int | None) -> list[Notice]:
    """Rounding I and Q adds a sixth of a step squared."""
    if bits is None or level_db < _SILENT_DB:
        return []
    over_rounding_db = level_db - to_db(4.0 ** (1 - bits) / 6)
    if over_rounding_db > _LEAST_OVER_ROUNDING_DB:
        return []
    return [Notice("transmit_near_rounding", over_rounding_db=over_rounding_db, bits=bits)]


def receiver_report(radio: radio_source, warnings: list[Notice]) -> dict[str, Any]:
    """It adds to `warnings`."""
    status = radio.status()
    warnings += _count_warnings(status["clipped_values"], "receiver_clipping")
    warnings += _count_warnings(status["overflows"], "overflows")
    if radio._counts.has_refused_a_stamp:
        warnings.append(Notice("time_tags_wrong"))
    return {
        **{name: status[name] for name in ("overflows", "lost_samples", "clipped_values")},
        "input_level_db": status["level_db"],
        "rx_gain_db": radio.gain_db,
        "rx_bandwidth_hz": radio.bandwidth_hz,
    }


def transmitter_report(radio: radio_sink, marks: int, warnings: list[Notice]) -> dict[str, Any]:
    """`marks` are the underflows that its block printed. It adds to `warnings`."""
    status, tells = radio.status(), radio._driver.habits.tells_underflows
    underflows = status["underflows"]
    if underflows is None and (marks > 0 if tells is None else tells):
        underflows = marks
    warnings += _count_warnings(status["clipped_values"], "transmitter_clipping")
    warnings += _rounding_warnings(status["level_db"], radio._driver.habits.transmit_bits)
    warnings += _count_warnings(underflows, "underflows")
    if status.get("realignments"):
        warnings.append(Notice("relay_realigned", realignments=status["realignments"]))
    return {
        "underflows": underflows,
        "clipped_values": status["clipped_values"],
        "tx_gain_db": radio.gain_db,
        "tx_bandwidth_hz": radio.bandwidth_hz,
        **{name: status[name] for name in _RELAY_KEYS if name in status},
    }
