"""Impulse responses and frequency sweeps that other instruments measured."""

import io
import re
from pathlib import Path

import numpy as np

from ...base.arrays import Array
from ...base.errors import refusal, unknown
from ...base.notices import Notice
from ...base.text_files import read_text
from ...tables.array_files import LOADERS, read_arrays
from ...tables.signatures import Kind, kind_of, start_of
from ...tables.text_table import read_table
from .measured import Domain, Measured
from .response_arrays import measured_in_arrays
from .response_tables import measured_in_table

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
        raise refusal("bad_touchstone", path=path, error=error) from None
    names = {f"S{i + 1}{j + 1}": (i, j) for i in range(ports) for j in range(ports)}
    name = (parameter or ("S21" if ports > 1 else "S11")).upper()
    if name not in names:
        raise unknown("parameter", name, names)
    return Measured(
        matrices[None, :, names[name][0], names[name][1]], frequencies, Domain.FREQUENCY
    )


def _read(path: Path, variable: str | None, axis_unit: str | None) -> Measured:
    kind, suffix = kind_of(start_of(path)), path.suffix.lower()
    if kind is None and suffix == ".mat":  # version 4 has no signature
        kind = Kind.MAT
    if kind in (Kind.WAV, Kind.SDRIQ, Kind.TAR) or suffix.startswith(
        (".sigmf", ".cf", ".ci", ".cu")
    ):
        raise refusal("recording_not_responses", path=path)
    if kind in LOADERS:
        return measured_in_arrays(path, read_arrays(path, kind), variable, axis_unit)
    if kind not in (None, Kind.TEXT):
        raise refusal("not_responses", path=path, kind=kind)
    text = read_text(path, _MOST_TEXT_BYTES)
    if _TOUCHSTONE_SUFFIX.fullmatch(suffix) or _TOUCHSTONE_OPTIONS.search(text[: 1 << 16]):
        return _touchstone(path, text, variable)
    return measured_in_table(read_table(path), axis_unit)


def _drop_blank_entries(measured: Measured) -> None:
    """Drops what is NaN throughout, such as unused subcarriers or the rays that a list does not
    fill.
    """
    if measured.axis is not None:
        kept = np.isfinite(measured.axis) & ~np.isnan(measured.values).all(axis=0)
        if not kept.all():
            measured.warnings.append(Notice("nan_entries_left_out", count=np.sum(~kept)))
            measured.values, measured.axis = measured.values[:, kept], measured.axis[kept]


def _blank_rows_as_zeros(values: Array) -> Array:
    """Whole rows or columns of NaN are lost packets or unused subcarriers, as zeros are."""
    blank = np.isnan(values)
    return np.where(blank.all(axis=0) | blank.all(axis=1, keepdims=True), 0, values)


def read_measured(path: Path, variable: str | None, axis_unit: str | None = None) -> Measured:
    """`variable` names an array, or a parameter such as S21."""
    if not path.is_file():
        raise refusal("no_measured_file", path=path)
    measured = _read(path, variable, axis_unit)
    _drop_blank_entries(measured)
    if min(measured.values.shape) > 1:
        measured.values = _blank_rows_as_zeros(measured.values)
    values, is_sweep = measured.values, measured.domain and measured.domain.is_sweep
    fewest = 4 if measured.axis is None else 2
    if invalid := np.count_nonzero(~np.isfinite(values)):
        raise refusal("invalid_values", path=path, invalid=invalid)
    if not values.any() or values.size < fewest:
        raise refusal("too_few_values", path=path, fewest=fewest)
    if not np.iscomplexobj(values):
        if is_sweep:
            raise refusal("no_phases", path=path)
        if np.median(values) < -np.std(values) or (values.max() <= 0 and np.median(values) < 0):
            raise refusal("values_seem_db", path=path)
    return measured
