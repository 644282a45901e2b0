"""Names and formats for the keys of a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..analysis.summaries import PathSummary, SoundingSummary
from ..base.notices import PYTHON, FrontEnd, Notice
from ..base.results import Figure, keys_of, reasons_of
from ..base.units import quantity

if TYPE_CHECKING:  # `sound` prints its rows without loading the whole analysis.
    from ..analysis.analysis_result import AnalysisResult
    from ..analysis.doppler.envelope_laws import LawFit
    from ..analysis.timeline import StepRow

_OWN = ""  # A Figure brings its own label.
# These are the rows of a summary, in order. An indented one qualifies the row above.
_LABELS = {
    "snapshots": "Snapshots",
    "delay_jitter_s": "  aligned, with RMS jitter",
    "gaps": "Gaps",
    "overflows": "Overflows",
    "underflows": "Underflows",
    "rx_gain_db": "Receive gain",
    "rx_bandwidth_hz": "Receive bandwidth",
    "first_period_sample": "First period at sample",
    "cfo_hz": "Carrier offset",
    "clock_offset_ppm": "Clock offset",
    "dynamic_range_db": _OWN,
    "threshold_db": "Threshold below peak",
    "total_gain_db": _OWN,
    "first_path_delay_s": "First delay, if in step",
    "peak_delay_s": "Peak's delay",
    "mean_excess_delay_s": _OWN,
    "rms_delay_spread_s": _OWN,
    "spread_floor_s": "  its floor",
    "windowed_mean_delay_s": "Tapered profile's mean",
    "windowed_delay_spread_s": "Tapered profile's spread",
    "max_excess_delay_s": _OWN,
    "excess_db": "  down to",
    "coherence_bandwidth_50_hz": _OWN,
    "coherence_bandwidth_50_rule_hz": _OWN,
    "coherence_bandwidth_90_hz": _OWN,
    "coherence_bandwidth_90_rule_hz": _OWN,
    "doppler_spread_hz": _OWN,
    "coherence_time_s": _OWN,
    "coherence_time_rule_s": _OWN,
    "k_factor_db": _OWN,
    "local_mean_s": "  about means over",
    "local_mean_range_db": "  which range over",
    "narrowband_k_factor_db": _OWN,
    "level_crossing_rate_hz": _OWN,
    "average_fade_duration_s": _OWN,
    "fade_db": "  at",
    "stationary_time_s": _OWN,
    "observed_time_s": _OWN,
    "cross_coupling_db": _OWN,
    "branch_correlation": _OWN,
    "transmit_correlation": _OWN,
}
_PATH_LABELS = {
    "delay_s": "Delay",
    "power_db": "Power",
    "gain_db": "Gain",
    "doppler_shift_hz": "Doppler shift",
    "doppler_spread_hz": "RMS spread",
}


def formatted(key: str, value: Any, digits: int = 4) -> str:
    """Formats a value by the unit that ends the key."""
    unit = key.rpartition("_")[2]
    if value is None:
        return "-"
    if isinstance(value, int | str):
        return f"{value:,}" if isinstance(value, int) else value
    if unit in ("hz", "db", "ppm"):
        value = value if abs(value) >= {"hz": 5e-3, "db": 0.05, "ppm": 5e-4}[unit] else 0.0
    if key == "max_bit_rate_hz":
        return quantity(value, "bit/s", digits)
    if unit == "hz":
        return (
            f"{value:.2f} Hz"
            if key == "cfo_hz" or abs(value) < 10
            else quantity(value, "Hz", digits)
        )
    if unit in ("s", "m"):
        return quantity(value, unit, digits)
    formats = {"db": "{:.1f} dB", "dbm": "{:.1f} dBm", "ppm": "{:.3f} ppm", "sample": "{:.2f}"}
    return formats.get(unit, "{:.3g}").format(value)


def spread_text(spread_s: float, floor_s: float | None, digits: int = 3) -> str:
    if floor_s is not None and spread_s <= floor_s:
        return f"under the floor of {quantity(floor_s, 's')}"
    return quantity(spread_s, "s", digits)


def _values_of(result: object) -> dict[str, Any]:
    return {
        key: value.value if isinstance(value, Figure) else value
        for key, value in keys_of(result).items()
    }


def _text(values: Mapping[str, Any], key: str) -> str:
    if key == "rms_delay_spread_s" and values[key] is not None:
        return spread_text(values[key], values.get("spread_floor_s"), 4)
    return formatted(key, values[key])


def _told_labels(result: object, labels: Mapping[str, str]) -> dict[str, str]:
    """Returns the label of each key that gets a row.

    A row that only qualifies another is left out if it is withheld, or if the other is.
    """
    keys, values, told, qualifies_a_value = keys_of(result), _values_of(result), {}, True
    for key in filter(keys.__contains__, labels):
        label, has_value = labels[key] or keys[key].label, values[key] is not None
        if not label.startswith(" "):
            told[key], qualifies_a_value = label, has_value
        elif has_value and (qualifies_a_value or isinstance(keys[key], Figure)):
            told[key] = label
    return told


def labelled_rows(result: object, labels: Mapping[str, str]) -> list[tuple[str, str]]:
    """Returns a row for each of those keys that the result has."""
    values = _values_of(result)
    return [(label, _text(values, key)) for key, label in _told_labels(result, labels).items()]


def _reason_cells(reasons: Sequence[Sequence[Notice]], front_end: FrontEnd) -> list[str]:
    """Words the reasons of each row of a table, without repeating those of the row above."""
    texts = [
        "; also, ".join(dict.fromkeys(each.worded(front_end) for each in row)) for row in reasons
    ]
    return [
        "likewise" if text and text == above else text
        for text, above in zip(texts, ["", *texts], strict=False)
    ]


def _with_reasons(
    rows: list[tuple[str, ...]], results: Sequence[object], keys: list[str], front_end: FrontEnd
) -> list[tuple[str, ...]]:
    """Adds a last column to a table with a header, which says why a row has dashes."""
    reasons = [[each[key] for key in keys if key in each] for each in map(reasons_of, results)]
    cells = _reason_cells(reasons, front_end)
    cells = ["Why withheld" if any(cells) else "", *cells]
    return [(*row, cell) for row, cell in zip(rows, cells, strict=True)]


def range_text(key: str, figure: object) -> str:
    """Writes a figure's 95% interval in the unit that ends its key, or nothing if it has none."""
    if not isinstance(figure, Figure) or not figure.interval or not any(figure.interval):
        return ""
    low, high = (formatted(key, end, digits=3) for end in figure.interval)
    return f"95%: {low} to {high}"


def figure_rows(
    result: SoundingSummary | AnalysisResult, front_end: FrontEnd = PYTHON
) -> list[tuple[str, ...]]:
    """Returns each figure's label, its value, and its interval or the reason for its dash."""
    labels, keys = dict(_LABELS), keys_of(result)
    delay = (result if isinstance(result, SoundingSummary) else result.summary).main.delay
    if delay and delay.is_under_floor:
        del labels["spread_floor_s"]  # The spread's own row names it.
    if "rx_gain_db" in keys and "tx_gain_db" not in keys:
        del labels["underflows"]  # Nothing was sent.
    told, values, reasons = _told_labels(result, labels), _values_of(result), reasons_of(result)
    cells = _reason_cells([[reasons[key]] if key in reasons else [] for key in told], front_end)
    rows: list[tuple[str, ...]] = []
    for (key, label), cell in zip(told.items(), cells, strict=True):
        rows.append((label, _text(values, key), cell or range_text(key, keys[key])))
        if key == "rms_delay_spread_s" and (estimator := keys[key].estimator):
            rows.append(("  taken from", estimator, ""))
    return rows


def envelope_rows(fits: list[LawFit]) -> list[tuple[str, ...]]:
    rows = [
        (
            fit.law,
            ", ".join(f"{name} {value:.3g}" for name, value in fit.parameters.items()),
            f"{fit.delta_aic:.1f}",
            f"{fit.ks_distance:.3f}",
        )
        for fit in fits
    ]
    return [("Envelope law", "Parameters", "AIC over best", "KS distance"), *rows]


def path_rows(summaries: list[PathSummary], front_end: FrontEnd = PYTHON) -> list[tuple[str, ...]]:
    paths = [_values_of(path) for path in summaries]
    # What no path shows is withheld for the whole link, and explained there.
    keys = [key for key in _PATH_LABELS if any(path.get(key) is not None for path in paths)]
    rows = [
        (str(index), *(formatted(key, path.get(key)) for key in keys))
        for index, path in enumerate(paths, 1)
    ]
    header = ("Path", *(_PATH_LABELS[key] for key in keys))
    return _with_reasons([header, *rows], summaries, keys, front_end)


_STEP_LABELS = {
    "distance_m": "Distance",
    "total_gain_db": "Gain",
    "dynamic_range_db": "Range",
    "path_count": "Paths",
    "rms_delay_spread_s": "RMS delay spread",
    "doppler_spread_hz": "Doppler spread",
    "k_factor_db": "K",
}


def timeline_rows(steps: list[StepRow], front_end: FrontEnd = PYTHON) -> list[tuple[str, ...]]:
    timeline = [keys_of(step) for step in steps]
    keys = [key for key in _STEP_LABELS if key in timeline[0]]
    rows = [(f"{row['time_s']:.6g} s", *(_text(row, key) for key in keys)) for row in timeline]
    header = ("Time", *(_STEP_LABELS[key] for key in keys))
    return _with_reasons([header, *rows], steps, keys, front_end)


AXES = {
    "ebn0_db": ("Eb/N0", "dB"),
    "max_doppler_hz": ("Maximum Doppler", "Hz"),
    "delay_spread_s": ("RMS delay spread", "s"),
}


def axis_value(name: str, value: float) -> str:
    return f"{value:g} dB" if name == "ebn0_db" else quantity(value, AXES[name][1])
