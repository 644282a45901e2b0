"""The few figures with which a report opens, in words that need no manual."""

from collections.abc import Mapping
from typing import Any

from ..analysis.analysis_result import AnalysisResult
from ..analysis.summaries import LinkSummary
from ..base.notices import FrontEnd, Notice
from ..base.results import Figure, keys_of, reasons_of
from .labels import formatted, spread_text

_GAIN = {"total_gain_db": ("Total gain", "The received power over the probe's, less the noise")}
_OF_DELAY = {
    "rms_delay_spread_s": ("RMS delay spread", "How widely the power is spread in delay"),
    "mean_excess_delay_s": (
        "Mean excess delay",
        "How late the power comes after the first arrival",
    ),
    "coherence_bandwidth_50_hz": (
        "Coherence bandwidth",
        "The step in frequency over which the correlation falls to a half",
    ),
}
_OF_MOTION = {
    "doppler_spread_hz": ("RMS Doppler spread", "How widely the power is spread in Doppler shift"),
    "coherence_time_s": ("Coherence time", "The time over which the correlation falls to a half"),
    "k_factor_db": ("K factor", "The strongest path's steady power over its fading power"),
    "narrowband_k_factor_db": (
        "Narrowband K factor",
        "The steady power over that of all the scatter",
    ),
}
_OF_BRANCHES = {
    "cross_coupling_db": ("Cross-polar coupling", "The crossed links' gain over the direct ones'"),
    "branch_correlation": ("Branch correlation", "How alike the first two branches are"),
    "transmit_correlation": ("Transmit correlation", "How alike the first two transmitters are"),
}
_DIGITS = 3  # The interval is hardly ever narrower.


def _value_text(keys: Mapping[str, Any], key: str) -> str:
    if key == "rms_delay_spread_s":
        return spread_text(keys[key].value, keys.get("spread_floor_s"), _DIGITS)
    return formatted(key, keys[key].value, _DIGITS)


def _interval_text(key: str, figure: Figure) -> str:
    return " to ".join(formatted(key, end, _DIGITS) for end in figure.interval or ())


def _sentence(reason: Notice, front_end: FrontEnd) -> str:
    text = reason.worded(front_end)
    return text[0].upper() + text[1:]


def main_rows(result: AnalysisResult, is_tone: bool, front_end: FrontEnd) -> list[tuple[str, ...]]:
    keys, reasons = keys_of(result), reasons_of(result)
    if is_tone:
        reasons |= dict.fromkeys(_OF_DELAY, Notice("tone_has_no_band"))
    rows: list[tuple[str, ...]] = [
        ("Figure", "Value", "95% interval", "Meaning, or why it is withheld")
    ]
    for key, (name, meaning) in (_GAIN | _OF_DELAY | _OF_MOTION | _OF_BRANCHES).items():
        if key in reasons:
            rows.append((name, "withheld", "", _sentence(reasons[key], front_end)))
        elif key in keys:
            rows.append((name, _value_text(keys, key), _interval_text(key, keys[key]), meaning))
    return rows


def link_rows(
    links: list[LinkSummary], is_tone: bool, front_end: FrontEnd
) -> list[tuple[str, ...]]:
    """Returns the main figures of each link, each over its 95% interval, and the reasons."""
    columns = {
        key: name
        for key, (name, _) in (_GAIN | ({} if is_tone else _OF_DELAY) | _OF_MOTION).items()
        if any(key in keys_of(link) for link in links)
    }

    rows = [("Transmitter", "Receiver", *columns.values(), "")]
    for link in links:
        keys, reasons, cells, why = keys_of(link), reasons_of(link), [], []
        for key in columns:
            if key in keys and not keys[key].withheld:
                cells.append(f"{_value_text(keys, key)}\n{_interval_text(key, keys[key])}".strip())
            else:
                cells.append("withheld")
                why.append(_sentence(reasons.get(key, Notice("probe_not_heard")), front_end))
        rows.append(
            (str(link.transmitter), str(link.receiver), *cells, ". ".join(dict.fromkeys(why)))
        )
    return rows
