"""What a run's radios tell at its end. A count that cannot be known is None."""

from typing import Any

from ..base.arrays import to_db
from ..base.units import counted
from ..blocks.radio_sink import radio_sink
from ..blocks.radio_source import radio_source

_RELAY_KEYS = ("delay_s", "delay_range_s", "clock_offset_ppm", "realignments")
_LEAST_OVER_ROUNDING_DB, _SILENT_DB = 30, -200


def _count_warnings(count: int | None, name: str) -> list[str]:
    return [f"{counted(count, name)}; lower the rate, or free the CPU"] if count else []


def _clipping_warnings(count: int, side: str, remedy: str) -> list[str]:
    return [f"{count:,} values {side} were clipping; {remedy}"] if count else []


def _rounding_warnings(level_db: float, bits: int | None) -> list[str]:
    """Rounding I and Q adds a sixth of a step squared."""
    if bits is None or level_db < _SILENT_DB:
        return []
    over_rounding_db = level_db - to_db(4.0 ** (1 - bits) / 6)
    if over_rounding_db > _LEAST_OVER_ROUNDING_DB:
        return []
    return [
        f"the mean level sent is only {over_rounding_db:.0f} dB over the rounding of the radio's "
        f"{bits} bits, which adds noise and false paths unless the input is mostly silent; raise "
        "the input's level, or lower --headroom"
    ]


def receiver_report(radio: radio_source, warnings: list[str]) -> dict[str, Any]:
    """It adds to `warnings`."""
    status = radio.status()
    warnings += _clipping_warnings(status["clipped_values"], "received", "lower the gain")
    warnings += _count_warnings(status["overflows"], "overflow")
    if radio._counts.has_refused_a_stamp:
        warnings.append(
            "the radio's time tags do not fit the samples that came, so it is not known how many "
            "were lost"
        )
    return {
        **{name: status[name] for name in ("overflows", "lost_samples", "clipped_values")},
        "input_level_db": status["level_db"],
        "rx_gain_db": radio.gain_db,
        "rx_bandwidth_hz": radio.bandwidth_hz,
    }


def transmitter_report(radio: radio_sink, marks: int, warnings: list[str]) -> dict[str, Any]:
    """`marks` are the underflows that its block printed. It adds to `warnings`."""
    status, tells = radio.status(), radio._driver.habits.tells_underflows
    underflows = status["underflows"]
    if underflows is None and (marks > 0 if tells is None else tells):
        underflows = marks
    warnings += _clipping_warnings(status["clipped_values"], "sent", "raise --headroom")
    warnings += _rounding_warnings(status["level_db"], radio._driver.habits.transmit_bits)
    warnings += _count_warnings(underflows, "underflow")
    if status.get("realignments"):
        warnings.append(
            f"the relay broke its stream {counted(status['realignments'], 'time')} to restore "
            "its delay, since samples were lost or late; raise --relay-buffer, or lower the rate"
        )
    return {
        "underflows": underflows,
        "clipped_values": status["clipped_values"],
        "tx_gain_db": radio.gain_db,
        "tx_bandwidth_hz": radio.bandwidth_hz,
        **{name: status[name] for name in _RELAY_KEYS if name in status},
    }
