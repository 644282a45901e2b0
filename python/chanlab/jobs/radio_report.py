"""What a run's radios tell at its end. A count that cannot be known is None."""

from typing import Any

from ..blocks.radio_sink import radio_sink
from ..blocks.radio_source import radio_source

_RELAY_KEYS = ("delay_s", "delay_range_s", "clock_offset_ppm", "realignments")


def _count_warnings(count: int | None, name: str) -> list[str]:
    return [f"{count} {name}; lower the rate, or free the CPU"] if count else []


def _clipping_warnings(count: int, side: str, remedy: str) -> list[str]:
    return [f"{count:,} values {side} were clipping; {remedy}"] if count else []


def receiver_report(radio: radio_source, warnings: list[str]) -> dict[str, Any]:
    """It adds to `warnings`."""
    status = radio.status()
    warnings += _clipping_warnings(status["clipped_values"], "received", "lower the gain")
    warnings += _count_warnings(status["overflows"], "overflows")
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
    warnings += _count_warnings(underflows, "underflows")
    if status.get("realignments"):
        warnings.append(
            f"the relay broke its stream {status['realignments']} times to restore its delay, "
            "since a radio had lost samples; lower the rate, free the CPU, or raise --relay-buffer"
        )
    return {
        "underflows": underflows,
        "clipped_values": status["clipped_values"],
        "tx_bandwidth_hz": radio.bandwidth_hz,
        **{name: status[name] for name in _RELAY_KEYS if name in status},
    }
