"""From the fields that a Fading Channel shows for "Own paths" to a scenario's paths."""

import cmath
import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.errors import refusal
from ..base.notices import Option
from ..base.records import Reader, decibels, number, positive
from ..scenario.path import MOST_PATHS, Path

_LEAST_MAGNITUDE = 1e-15  # A designed filter has such remains of rounding in place of zeros.


def _listed(fields: Mapping[str, Any], name: str, read_item: Reader) -> tuple[Any, ...]:
    """A lone number is a list of one, as in Companion's own fields."""
    value = fields.get(name)
    if isinstance(value, numbers.Number | range | np.ndarray):
        value = np.atleast_1d(np.asarray(value)).tolist()
    if not isinstance(value, list | tuple) or not 1 <= len(value) <= MOST_PATHS:
        raise refusal("not_a_list_of_paths", option=Option(name), value=value, most=MOST_PATHS)
    return tuple(read_item(item, name) for item in value)


def _one_for_each(
    fields: Mapping[str, Any], name: str, read_item: Reader, count: int
) -> tuple[Any, ...]:
    items = _listed(fields, name, read_item)
    if len(items) != count:
        raise refusal("not_one_for_each_path", option=Option(name), count=len(items), paths=count)
    return items


def _amplitude(value: Any, name: str) -> complex:
    parts = (
        (value.real, value.imag) if isinstance(value, complex | np.complexfloating) else (value,)
    )
    amplitude = complex(*(number()(part, name) for part in parts))
    return amplitude if abs(amplitude) > _LEAST_MAGNITUDE else 0j


def _decibels_or_none(value: Any, name: str) -> float | None:
    return None if value is None else float(decibels(value, name))


def _keys_in_seconds(fields: Mapping[str, Any]) -> list[dict[str, Any]]:
    delays_s = _listed(fields, "delays_s", number(0))
    powers_db = _one_for_each(fields, "powers_db", decibels, len(delays_s))
    phases_deg = (0.0,) * len(delays_s)
    if fields["spectrum"] == "static" and fields.get("phases_deg") is not None:
        phases_deg = _one_for_each(fields, "phases_deg", number(), len(delays_s))
    return [
        {"delay_s": delay_s, "power_db": power_db, "phase_deg": phase_deg}
        for delay_s, power_db, phase_deg in zip(delays_s, powers_db, phases_deg, strict=True)
    ]


def _keys_in_samples(fields: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A magnitude of 0, as a filter's taps often have, gives a path without keys."""
    rate_hz = positive()(fields["sample_rate_hz"], "sample_rate_hz")
    delays = _listed(fields, "delays_samples", number(0))
    amplitudes = _one_for_each(fields, "magnitudes", _amplitude, len(delays))
    if not any(amplitudes):
        raise refusal("all_magnitudes_zero")
    if fields["spectrum"] != "static" and any(map(cmath.phase, amplitudes)):
        raise refusal("fading_path_with_phase")
    paths: list[dict[str, Any]] = [{} for _ in delays]
    for keys, delay, amplitude in zip(paths, delays, amplitudes, strict=True):
        if amplitude:
            keys["delay_s"] = delay / rate_hz
            keys["power_db"] = 20 * math.log10(abs(amplitude))
            keys["phase_deg"] = math.degrees(cmath.phase(amplitude))
    return paths


def _k_factors_db(fields: Mapping[str, Any], count: int) -> tuple[float | None, ...]:
    """A lone K factor is the first path's, as in GNU Radio's own fader."""
    name, value = "path_k_factor_db", fields.get("path_k_factor_db")
    if fields["spectrum"] == "static":
        return (None,) * count
    if isinstance(value, list | tuple | np.ndarray):
        return _one_for_each(fields, name, _decibels_or_none, count)
    return (_decibels_or_none(value, name), *[None] * (count - 1))


def paths_of(fields: Mapping[str, Any]) -> list[Path]:
    """Returns the paths that the fields give. A field that the block hides does not count."""
    in_samples = fields.get("path_units") == "samples"
    rows = _keys_in_samples(fields) if in_samples else _keys_in_seconds(fields)
    paths = []
    for keys, k_factor_db in zip(rows, _k_factors_db(fields, len(rows)), strict=True):
        if not keys:
            continue
        if k_factor_db is not None:
            keys["k_factor_db"] = k_factor_db
            if ratio := number(-1, 1)(fields.get("los_doppler_ratio") or 0, "los_doppler_ratio"):
                keys["los_doppler_ratio"] = ratio
        paths.append(Path.from_dict({**keys, "spectrum": str(fields["spectrum"])}))
    return paths
