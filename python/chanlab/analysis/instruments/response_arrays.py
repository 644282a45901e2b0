"""Impulse responses, sweeps and lists of taps, from the named arrays of a file."""

import re
from pathlib import Path

import numpy as np

from ...base.arrays import Array, from_db
from ...base.errors import refusal, unknown
from ...base.notices import Notice
from ...tables.roles import Role, likely_scale
from ...tables.unit_names import unit_in, words_of
from .measured import (
    Domain,
    Measured,
    amplitude_warning,
    assumed_axis_unit,
    fits_a_turn,
    given_axis_unit,
    is_rising,
)

_PAIRS = (
    *(("real", "imag"), ("re", "im"), ("i", "q")),
    *(("amplitude", "phase"), ("amp", "phase"), ("magnitude", "phase"), ("mag", "phase")),
)


def _axis_domain(name: str, values: Array) -> Domain | None:
    """An array of times is more likely those of the responses than their delays."""
    if values.ndim > 1 or np.iscomplexobj(values):
        return None
    return next((each for each in Domain if each != Domain.TIME and each.names(name)), None)


def _with_pairs_joined(arrays: dict[str, Array], wanted: str | None) -> dict[str, Array]:
    """Joins pairs of arrays such as csi_real and csi_imag, or amplitude and phase.

    The first names the whole.
    """
    joined = dict(arrays)
    for name, values in arrays.items():
        for first, second in _PAIRS:
            other = re.sub(rf"(?i)(?<![a-z]){first}(?![a-z])", second, name)
            partner = next((each for each in arrays if each.lower() == other.lower()), name)
            if partner == name or arrays[partner].shape != values.shape or np.iscomplexobj(values):
                continue
            if partner == wanted:  # it must keep its name
                continue
            if second != "phase":
                joined[name] = values + 1j * arrays[partner]
            elif fits_a_turn(arrays[partner]) and np.nanmin(values) >= 0:
                joined[name] = values * np.exp(1j * arrays[partner])
            else:
                continue
            joined.pop(partner, None)
    return joined


def _choose(path: Path, data: dict[str, Array], wanted: str | None, warnings: list[Notice]) -> str:
    if wanted is not None:
        if wanted not in data:
            raise unknown("variable", wanted, data)
        return wanted
    likely = [name for name, each in data.items() if np.iscomplexobj(each)] or list(data)
    if len(likely) != 1:
        raise refusal("several_arrays", path=path, names=", ".join(data) or "(none but axes)")
    if others := [name for name in data if name != likely[0]]:
        warnings.append(Notice("array_chosen", likely=likely[0], others=others))
    return likely[0]


def _as_amplitudes(name: str, values: Array, warnings: list[Notice]) -> Array:
    if np.iscomplexobj(values):
        return values
    values, says_db = values.astype(float), bool({"db", "dbm"} & set(words_of(name)))
    scale = "dB" if says_db else likely_scale(name, values)
    if scale and not says_db:
        warnings.append(Notice("scale_assumed", name=name, scale=scale))
    if scale == "dB":
        return np.asarray(np.sqrt(from_db(-values if Role.LOSS.is_part_of(name) else values)))
    if scale:
        return np.asarray(np.sqrt(values))
    if np.nanmin(values) >= 0 and not Role.AMPLITUDE.is_part_of(name):
        warnings.append(amplitude_warning(f"the real array {name}"))
    return values


def measured_in_arrays(
    path: Path, arrays: dict[str, Array], wanted: str | None, axis_unit: str | None
) -> Measured:
    arrays, warnings = _with_pairs_joined(arrays, wanted), list[Notice]()
    domains = {name: _axis_domain(name, each) for name, each in arrays.items() if len(arrays) > 1}
    data = {
        name: each
        for name, each in arrays.items()
        if len(arrays) == 1 or name == wanted or not (domains[name] or is_rising(each))
    }
    chosen = _choose(path, data, wanted, warnings)
    if data[chosen].ndim > 2:
        raise refusal("bad_response_shape", path=path, shape=data[chosen].shape)
    values = _as_amplitudes(chosen, np.atleast_2d(data[chosen]), warnings)
    measured = Measured(values, warnings=warnings)
    axes = {name: domain for name, domain in domains.items() if domain and name != chosen}
    for name, domain in sorted(axes.items(), key=lambda each: list(Domain).index(each[1])):
        if len(arrays[name]) in measured.values.shape:
            _set_axis(measured, name, arrays[name].astype(float), domain, axis_unit)
            return measured
    measured.warnings += [Notice("axis_unused", name=name, chosen=chosen) for name in axes]
    return measured


def _set_axis(
    measured: Measured, name: str, axis: Array, domain: Domain, given_unit: str | None
) -> None:
    if measured.values.shape[1] != len(axis):
        measured.values = measured.values.T
    if domain != Domain.SUBCARRIER:
        unit = (
            given_axis_unit(given_unit, domain) if given_unit else unit_in(name, domain.dimension)
        )
        unit = unit or assumed_axis_unit(name, axis, domain, measured.warnings)
        axis = unit.convert(axis)
        measured.columns = [{"name": name, "unit": unit.symbol}]
    measured.axis, measured.domain = axis, domain
