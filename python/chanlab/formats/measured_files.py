"""Impulse responses and frequency sweeps that other instruments measured."""

import io
import multiprocessing
import re
import warnings
from concurrent import futures
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Array, from_db
from ..base.errors import InputError, unknown
from ..base.text_files import read_text
from .tables import Table, read_table

_SCALES = {
    "ps": 1e-12,
    "ns": 1e-9,
    "us": 1e-6,
    "μs": 1e-6,
    "ms": 1e-3,
    "khz": 1e3,
    "mhz": 1e6,
    "ghz": 1e9,
}


@dataclass
class Measured:
    values: Array  # two axes
    axis: Array | None = None  # of its rows' entries, in Hz or seconds
    is_sweep: bool = False
    warnings: list[str] = field(default_factory=list)


def _touchstone(path: Path, parameter: str | None) -> Measured:
    # Not skrf.Network, which would try to unpickle the file.
    from skrf.io.touchstone import Touchstone

    file = io.StringIO(read_text(path, 256 << 20))
    file.name = path.name.lower()
    try:
        frequencies, matrices = Touchstone(file).get_sparameter_arrays()
        ports = matrices.shape[1]
    except Exception as error:  # the library raises whatever its parsing meets
        raise InputError(f"{path} is not valid Touchstone ({error}); export it again") from None
    names = {f"S{i + 1}{j + 1}": (i, j) for i in range(ports) for j in range(ports)}
    name = (parameter or ("S21" if ports > 1 else "S11")).upper()
    if name not in names:
        raise unknown("parameter", name, names)
    return Measured(matrices[None, :, names[name][0], names[name][1]], frequencies, True)


def _load_mat(path: Path) -> Any:
    """In a process of its own, since some damaged files crash SciPy."""
    from scipy.io import loadmat

    with futures.ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as apart:
        return apart.submit(loadmat, path).result()


def _variables(path: Path) -> dict[str, Array]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            loaded = (
                _load_mat(path)
                if path.suffix.lower() == ".mat"
                else np.load(path, allow_pickle=False)
            )
            found = {"data": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    except NotImplementedError:
        raise InputError(f"{path} is a MATLAB 7.3 file; save it with -v7") from None
    except Exception as error:  # as above
        raise InputError(f"cannot read {path} ({error}); save it again as plain numbers") from None
    return {
        name: np.squeeze(value)
        for name, value in found.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "iufc" and value.size > 1
    }


def _is_axis(values: Array) -> bool:
    return values.ndim == 1 and not np.iscomplexobj(values) and bool(np.all(np.diff(values) > 0))


def _scale_in(name: str) -> float:
    return next(
        (_SCALES[word] for word in re.findall("[a-zμ]+", name.lower()) if word in _SCALES), 1.0
    )


def _from_variables(path: Path, wanted: str | None) -> Measured:
    variables = _variables(path)
    axes = {
        name: value for name, value in variables.items() if _is_axis(value) and len(variables) > 1
    }
    data = {name: value for name, value in variables.items() if name not in axes}
    if wanted is None and len(data) != 1:
        raise InputError(
            f"{path} holds the arrays {', '.join(data) or '(none)'}; name one with --variable"
        )
    if wanted is not None and wanted not in data:
        raise unknown("variable", wanted, data)
    values = np.atleast_2d(data[wanted or next(iter(data))])
    if values.ndim > 2:
        raise InputError(f"{path} holds an array of shape {values.shape}; give one or two axes")
    for name, axis in axes.items():
        kind = re.match(r"(?i)(f$|f_|.*freq)|(tau|.*delay)", name)
        if kind and len(axis) in values.shape:
            rows = values if values.shape[1] == len(axis) else values.T
            return Measured(rows, axis * _scale_in(name), bool(kind[1]))
    return Measured(values)


def _complex_column(table: Table, column: int) -> Array:
    cells = [cell.lower().replace(" ", "").replace("i", "j") for cell in table.texts(column)]
    if not any(re.search(r"\dj", cell) for cell in cells):
        return table.numbers(column)
    try:
        return np.array([complex(cell) for cell in cells])
    except ValueError:
        raise InputError(
            f"{table.path}: {table.name(column)} is not all complex numbers; write 1+2j"
        ) from None


def _paired(table: Table, columns: dict[int, Array]) -> list[Array]:
    """Imaginary parts or phases go with the other columns, in their order."""
    names = {index: table.name(index).lower() for index in columns}
    seconds = [
        i for i in columns if re.search(r"\bim(ag\w*|\b|[_\d])|_im|^q\b|phase|angle", names[i])
    ]
    firsts = [index for index in columns if index not in seconds]
    if not firsts or len(seconds) not in (0, len(firsts)):
        raise InputError(
            f"{table.path} has {len(firsts)} columns of values and {len(seconds)} of imaginary "
            "parts or phases; give one of each for every response"
        )
    rows = []
    for index in firsts:
        is_power = "db" in names[index] or "power" in names[index]
        values = from_db(columns[index]) if "db" in names[index] else columns[index]
        rows.append(np.sqrt(values) if is_power else values)
    for row, index in enumerate(seconds):
        if re.search("phase|angle", names[index]):
            angles = columns[index] if "rad" in names[index] else np.radians(columns[index].real)
            rows[row] = rows[row] * np.exp(1j * angles)
        else:
            rows[row] = rows[row] + 1j * columns[index]
    return rows


def _from_table(table: Table) -> Measured:
    columns = {index: _complex_column(table, index) for index in table.columns_with_digits()}
    columns = {index: values for index, values in columns.items() if np.isfinite(values).any()}
    axis_at = table.find(r"freq|delay|time|^tau|^f\b")
    if axis_at is not None and axis_at not in columns:
        raise InputError(f"{table.path}: {table.name(axis_at)} holds no numbers; fill it in")
    if (
        axis_at is None
        and not table.header
        and len(columns) > 1
        and _is_axis(next(iter(columns.values())))
    ):
        raise InputError(
            f"{table.path} has no header; head its first column delay_s or frequency_hz"
        )
    axis = None if axis_at is None else columns.pop(axis_at) * _scale_in(table.name(axis_at))
    rows = _paired(table, columns)
    usable = np.isfinite(rows).all(axis=0) & (True if axis is None else np.isfinite(axis))
    table.skip(usable, "without numbers")
    is_sweep = axis_at is not None and table.name(axis_at).lower().startswith("f")
    return Measured(
        np.array(rows)[:, usable], None if axis is None else axis[usable], is_sweep, table.warnings
    )


def read_measured(path: Path, variable: str | None) -> Measured:
    """`variable` names an array, or a parameter such as S21."""
    if not path.is_file():
        raise InputError(f"{path} does not exist; give a sounding's folder or a measured file")
    if re.fullmatch(r"\.(s\d+p|ts)", path.suffix.lower()):
        measured = _touchstone(path, variable)
    elif path.suffix.lower() in (".npy", ".npz", ".mat"):
        measured = _from_variables(path, variable)
    elif path.suffix.lower().startswith((".sigmf", ".cf", ".ci", ".cu", ".wav")):
        raise InputError(f"{path} is a recording; run `chanlab sound --out DIR`, then give DIR")
    else:
        measured = _from_table(read_table(path))
    if (
        not np.isfinite(measured.values).all()
        or not measured.values.any()
        or measured.values.size < 4
    ):
        raise InputError(f"{path} holds NaN, only zeros or under four values; give measured ones")
    if not np.iscomplexobj(measured.values):
        if measured.is_sweep:
            raise InputError(f"{path} has no phases, so it tells no delays; give complex values")
        if np.median(measured.values) < -np.std(measured.values):
            raise InputError(
                f"{path} seems to be in dB; give amplitudes, or a CSV with dB in the header"
            )
    return measured
