"""Impulse responses and frequency sweeps that other instruments measured."""

import io
import re
from pathlib import Path

import numpy as np

from ..base.arrays import Array, from_db
from ..base.errors import InputError, unknown
from ..base.text_files import read_text
from .array_files import LOADERS, read_arrays
from .measured import Domain, Measured, assumed_axis_unit, given_axis_unit
from .response_tables import is_rising, measured_in_table
from .signatures import Kind, kind_of, start_of
from .tables import read_table
from .unit_names import unit_in, words_of

_TOUCHSTONE_SUFFIX = re.compile(r"\.(s\d+p|ts)")
_TOUCHSTONE_OPTIONS = re.compile(r"(?im)^\s*#\s*[kmg]?hz\s+s\s+(ri|ma|db)\b")
_MOST_TEXT_BYTES = 256 << 20


def _touchstone_name(path: Path, text: str) -> str:
    """The library takes the number of ports from the name. One or two show in the first line."""
    if _TOUCHSTONE_SUFFIX.fullmatch(path.suffix.lower()):
        return path.name.lower()
    first = re.search(r"(?m)^\s*[\d.][^!\n]*", text)
    return "sweep.s1p" if first and len(first[0].split()) == 3 else "sweep.s2p"


def _touchstone(path: Path, text: str, parameter: str | None) -> Measured:
    # Not skrf.Network, which would try to unpickle the file.
    from skrf.io.touchstone import Touchstone

    file = io.StringIO(text)
    file.name = _touchstone_name(path, text)
    try:
        frequencies, matrices = Touchstone(file).get_sparameter_arrays()
        ports = matrices.shape[1]
    except Exception as error:  # the library raises whatever its parsing meets
        raise InputError(f"{path} is not valid Touchstone ({error}); export it again") from None
    names = {f"S{i + 1}{j + 1}": (i, j) for i in range(ports) for j in range(ports)}
    name = (parameter or ("S21" if ports > 1 else "S11")).upper()
    if name not in names:
        raise unknown("parameter", name, names)
    return Measured(
        matrices[None, :, names[name][0], names[name][1]], frequencies, Domain.FREQUENCY
    )


def _axis_domain(name: str, values: Array) -> Domain | None:
    """An array of times is more likely those of the responses than their delays."""
    if values.ndim > 1 or np.iscomplexobj(values):
        return None
    return next((each for each in Domain if each != Domain.TIME and each.names(name)), None)


def _from_arrays(
    path: Path, arrays: dict[str, Array], wanted: str | None, axis_unit: str | None
) -> Measured:
    domains = {name: _axis_domain(name, each) for name, each in arrays.items() if len(arrays) > 1}
    data = {
        name: each
        for name, each in arrays.items()
        if len(arrays) == 1 or name == wanted or not (domains[name] or is_rising(each))
    }
    if wanted is None and len(data) != 1:
        raise InputError(
            f"{path} holds the arrays {', '.join(data or arrays) or '(none)'}; name one with "
            "--variable"
        )
    if wanted is not None and wanted not in data:
        raise unknown("variable", wanted, arrays)
    chosen = wanted or next(iter(data))
    measured = Measured(np.atleast_2d(data[chosen]))
    if measured.values.ndim > 2:
        raise InputError(
            f"{path} holds an array of shape {data[chosen].shape}; give one or two axes"
        )
    if not np.iscomplexobj(measured.values):
        words = set(words_of(chosen))
        if words & {"db", "dbm"}:
            measured.values = np.sqrt(from_db(measured.values.astype(float)))
        elif words & {"power", "powers", "pdp"} and measured.values.min() >= 0:
            measured.values = np.sqrt(measured.values.astype(float))
            measured.warnings.append(f"{chosen} names no unit, and was read as linear power")
    axes = {name: domain for name, domain in domains.items() if domain and name != chosen}
    for name, domain in sorted(axes.items(), key=lambda each: list(Domain).index(each[1])):
        if len(arrays[name]) in measured.values.shape:
            _set_axis(measured, name, arrays[name].astype(float), domain, axis_unit)
            return measured
    measured.warnings += [f"{name} does not fit {chosen}, and was not used" for name in axes]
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


def _read(path: Path, variable: str | None, axis_unit: str | None) -> Measured:
    kind, suffix = kind_of(start_of(path)), path.suffix.lower()
    if kind is None and suffix == ".mat":  # version 4 has no signature
        kind = Kind.MAT
    if kind in (Kind.WAV, Kind.SDRIQ, Kind.TAR) or suffix.startswith(
        (".sigmf", ".cf", ".ci", ".cu")
    ):
        raise InputError(f"{path} is a recording; run `chanlab sound --out DIR`, then give DIR")
    if kind in LOADERS:
        return _from_arrays(path, read_arrays(path, kind), variable, axis_unit)
    if kind not in (None, Kind.TEXT):
        raise InputError(f"{path} is {kind}; save the responses as .npy, .npz, .mat or CSV")
    text = read_text(path, _MOST_TEXT_BYTES)
    if _TOUCHSTONE_SUFFIX.fullmatch(suffix) or _TOUCHSTONE_OPTIONS.search(text[: 1 << 16]):
        return _touchstone(path, text, variable)
    return measured_in_table(read_table(path), axis_unit)


def _drop_blank_entries(measured: Measured) -> None:
    """Such as subcarriers that carry nothing, or the rays that a list does not fill."""
    if measured.axis is not None:
        kept = np.isfinite(measured.axis) & ~np.isnan(measured.values).all(axis=0)
        if not kept.all():
            measured.warnings.append(f"{np.sum(~kept)} entries that are NaN were left out")
            measured.values, measured.axis = measured.values[:, kept], measured.axis[kept]


def read_measured(path: Path, variable: str | None, axis_unit: str | None = None) -> Measured:
    """`variable` names an array, or a parameter such as S21."""
    if not path.is_file():
        raise InputError(f"{path} does not exist; give a sounding's folder or a measured file")
    measured = _read(path, variable, axis_unit)
    _drop_blank_entries(measured)
    values, is_sweep = measured.values, measured.domain and measured.domain.is_sweep
    fewest = 4 if measured.axis is None else 2
    if not np.isfinite(values).all() or not values.any() or values.size < fewest:
        raise InputError(
            f"{path} holds NaN, only zeros or under {fewest} values; give measured ones"
        )
    if not np.iscomplexobj(values):
        if is_sweep:
            raise InputError(f"{path} has no phases, so it tells no delays; give complex values")
        if np.median(values) < -np.std(values) or (values.max() <= 0 and np.median(values) < 0):
            raise InputError(
                f"{path} seems to be in dB; give amplitudes, or put dB in the name of the values"
            )
    return measured
