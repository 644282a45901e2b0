"""The live figures in words, with no more digits than were measured."""

import math

from ...analysis.delay.delay_profile import LEAST_RANGE_DB
from ...analysis.summaries import DelayFigures, LinkSummary, LiveFigures, SoundingSummary
from ...base.units import prefix_for
from ...probing.probes import tone_of
from ...probing.setup import SounderSetup

LEVEL = "Level"
DELAY_SPREAD = "Delay spread"
DOPPLER_SPREAD = "Doppler spread"
CARRIER_OFFSET = "Carrier offset"
CLOCK_OFFSET = "Clock offset"
DYNAMIC_RANGE = "Dynamic range"
GAPS = "Gaps"

# The tracker cannot tell the carrier from the mean Doppler shift, which wanders by about this
# share of the Doppler spread.
_CARRIER_WANDER = 0.25
_LEAST_DRIFT_TAPS = 0.1  # A clock offset is seen as a drift of about this much.
_FINEST_CLOCK_PPM = 0.1  # No finer digit is shown.


def rounded(value: float, resolution: float) -> str:
    """Rounds to the power of ten that is nearest to the resolution."""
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


def is_lower_bound(delay: DelayFigures) -> bool:
    return not delay.is_under_floor and delay.dynamic_range_db.number < LEAST_RANGE_DB


def _delay_spread(delay: DelayFigures) -> str:
    if delay.rms_delay_spread_s.withheld:
        return "withheld"
    if delay.is_under_floor and delay.spread_floor_s:
        return f"under {two_digits(delay.spread_floor_s, 's')}"
    spread = two_digits(delay.rms_delay_spread_s.number, "s")
    return f"over {spread}" if is_lower_bound(delay) else spread


def _spread_hz(link: LinkSummary) -> float | None:
    return link.doppler.doppler_spread_hz.value if link.doppler else None


def _doppler_spread(link: LinkSummary, measured_s: float) -> str:
    if (spread_hz := _spread_hz(link)) is None:
        return "withheld"
    step_hz = 10.0 ** round(math.log10(1 / measured_s))
    if 0 < spread_hz <= step_hz / 2:
        return f"under {_with_prefix(step_hz, 'Hz', step_hz)}"
    if spread_hz < 10 * step_hz:  # the interval is too short for two digits
        return _with_prefix(spread_hz, "Hz", step_hz)
    return two_digits(spread_hz, "Hz")


def _offsets(summary: SoundingSummary, setup: SounderSetup, measured_s: float) -> dict[str, str]:
    if not setup.tracking:
        return dict.fromkeys((CARRIER_OFFSET, CLOCK_OFFSET), "not tracked")
    carrier_hz = max(1 / measured_s, _CARRIER_WANDER * (_spread_hz(summary.main) or 0))
    drift_ppm = 1e6 * _LEAST_DRIFT_TAPS / (measured_s * setup.sample_rate_hz)
    clock = rounded(summary.clock_offset_ppm, max(drift_ppm, _FINEST_CLOCK_PPM))
    return {
        CARRIER_OFFSET: _with_prefix(summary.cfo_hz, "Hz", carrier_hz),
        CLOCK_OFFSET: f"{clock} ppm",
    }


def readout_names(setup: SounderSetup) -> list[str]:
    """Lists the figures in order of importance: where there is too little room, the last are left
    out.
    """
    names = [LEVEL, DELAY_SPREAD, CARRIER_OFFSET, DOPPLER_SPREAD, DYNAMIC_RANGE, GAPS, CLOCK_OFFSET]
    needs_delays = (DELAY_SPREAD, CLOCK_OFFSET)
    return [name for name in names if not (tone_of(setup.probe) and name in needs_delays)]


def readouts(summary: SoundingSummary, link: LinkSummary, setup: SounderSetup) -> dict[str, str]:
    """Returns the text of each figure, by name.

    `link` is the part of the summary that is about the link to show.
    """
    measured_s = summary.main.snapshots * setup.period_s * setup.averages
    texts = _offsets(summary, setup, measured_s)
    if not (link.delay and link.delay.total_gain_db):
        return texts | {LEVEL: "no probe"}
    return texts | {
        LEVEL: decibels(link.delay.total_gain_db.number),
        DELAY_SPREAD: _delay_spread(link.delay),
        DOPPLER_SPREAD: _doppler_spread(link, measured_s),
        DYNAMIC_RANGE: f"{rounded(link.delay.dynamic_range_db.number, 1)} dB",
    }


def status_line(figures: LiveFigures, setup: SounderSetup, columns: float = math.inf) -> str:
    """Writes a line for a terminal, and leaves whole figures out to stay within `columns`."""
    if not figures.locked:
        return "Searching for the probe"
    texts = readouts(latest, latest.main, setup) if (latest := figures.latest) else {}
    texts[GAPS] = f"{figures.total_gaps:,}"
    line = "Locked"
    for name in filter(texts.__contains__, readout_names(setup)):
        longer = f"{line}  {name if name == DOPPLER_SPREAD else name.lower()} {texts[name]}"
        if len(longer) < columns:
            line = longer
    return line
