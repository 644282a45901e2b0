"""The live figures in words, with no more digits than were measured."""

import math
from typing import Any

from ...analysis.delay.delay_profile import LEAST_RANGE_DB
from ...base.units import prefix_for
from ...probing.setup import SounderSetup

LEVEL, DELAY_SPREAD, DOPPLER_SPREAD = "Level", "Delay spread", "Doppler spread"
CARRIER_OFFSET, CLOCK_OFFSET = "Carrier offset", "Clock offset"
DYNAMIC_RANGE, GAPS = "Dynamic range", "Gaps"

# The tracker cannot tell the carrier from the mean Doppler shift, which wanders by about this
# share of the Doppler spread.
_CARRIER_WANDER = 0.25
# A clock offset shows as a drift of the paths, which is seen to about a tenth of a tap.
_LEAST_DRIFT_TAPS, _FINEST_CLOCK_PPM = 0.1, 0.1


def rounded(value: float, resolution: float) -> str:
    """To the power of ten that is nearest to the resolution."""
    decimals = -round(math.log10(resolution))
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"


def decibels(value: float) -> str:
    return f"{rounded(value, 0.1)} dB"


def _with_prefix(value: float, unit: str, resolution: float) -> str:
    scale, prefix = prefix_for(value) if abs(value) >= 1 or unit == "s" else (1.0, "")
    return f"{rounded(value / scale, resolution / scale)} {prefix}{unit}"


def two_digits(value: float, unit: str) -> str:
    """A spread scatters by some percent from one interval to the next."""
    value = float(f"{value:.2g}")
    if not value:
        return f"0 {unit}"
    return _with_prefix(value, unit, 10.0 ** (math.floor(math.log10(value)) - 1))


def is_under_floor(link: dict[str, Any]) -> bool:
    return bool(link["rms_delay_spread_s"] <= link.get("spread_floor_s", -math.inf))


def is_lower_bound(link: dict[str, Any]) -> bool:
    return not is_under_floor(link) and bool(link["dynamic_range_db"] < LEAST_RANGE_DB)


def _delay_spread(link: dict[str, Any]) -> str:
    if is_under_floor(link):
        return f"under {two_digits(link['spread_floor_s'], 's')}"
    spread = two_digits(link["rms_delay_spread_s"], "s")
    return f"over {spread}" if is_lower_bound(link) else spread


def _doppler_spread(link: dict[str, Any], measured_s: float) -> str:
    if (spread_hz := link.get("doppler_spread_hz")) is None:
        return "withheld"
    step_hz = 10.0 ** round(math.log10(1 / measured_s))
    if 0 < spread_hz <= step_hz / 2:
        return f"under {_with_prefix(step_hz, 'Hz', step_hz)}"
    if spread_hz < 10 * step_hz:  # the interval is too short for two digits
        return _with_prefix(spread_hz, "Hz", step_hz)
    return two_digits(spread_hz, "Hz")


def _offsets(summary: dict[str, Any], setup: SounderSetup, measured_s: float) -> dict[str, str]:
    if not setup.tracking:
        return dict.fromkeys((CARRIER_OFFSET, CLOCK_OFFSET), "not tracked")
    carrier_hz = max(1 / measured_s, _CARRIER_WANDER * (summary.get("doppler_spread_hz") or 0))
    drift_ppm = 1e6 * _LEAST_DRIFT_TAPS / (measured_s * setup.sample_rate_hz)
    clock = rounded(summary["clock_offset_ppm"], max(drift_ppm, _FINEST_CLOCK_PPM))
    return {
        CARRIER_OFFSET: _with_prefix(summary["cfo_hz"], "Hz", carrier_hz),
        CLOCK_OFFSET: f"{clock} ppm",
    }


def readout_names(setup: SounderSetup) -> list[str]:
    """In order of importance: where there is too little room, the last are left out."""
    names = [LEVEL, DELAY_SPREAD, CARRIER_OFFSET, DOPPLER_SPREAD, DYNAMIC_RANGE, GAPS, CLOCK_OFFSET]
    needs_delays = (DELAY_SPREAD, CLOCK_OFFSET)
    return [name for name in names if not (setup.probe._tone and name in needs_delays)]


def readouts(summary: dict[str, Any], link: dict[str, Any], setup: SounderSetup) -> dict[str, str]:
    """By name. `link` is the part of the summary that is about the link to show."""
    measured_s = summary["snapshots"] * setup.period_s * setup.averages
    texts = _offsets(summary, setup, measured_s)
    if "total_gain_db" not in link:
        return texts | {LEVEL: "no probe"}
    return texts | {
        LEVEL: decibels(link["total_gain_db"]),
        DELAY_SPREAD: _delay_spread(link),
        DOPPLER_SPREAD: _doppler_spread(link, measured_s),
        DYNAMIC_RANGE: f"{rounded(link['dynamic_range_db'], 1)} dB",
    }


def status_line(figures: dict[str, Any], setup: SounderSetup, columns: float = math.inf) -> str:
    """Writes a line for a terminal, and leaves whole figures out to stay within `columns`."""
    if not figures["locked"]:
        return "Searching for the probe"
    texts = readouts(figures, figures, setup) if "snapshots" in figures else {}
    texts[GAPS] = f"{figures['total_gaps']:,}"
    line = "Locked"
    for name in filter(texts.__contains__, readout_names(setup)):
        longer = f"{line}  {name if name == DOPPLER_SPREAD else name.lower()} {texts[name]}"
        if len(longer) < columns:
            line = longer
    return line
