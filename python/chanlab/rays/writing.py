"""Writes snapshots in the forms that are read, chosen by the file's extension."""

import itertools
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import refusal
from ..base.text_files import FileName, replacing
from ..tables.csv_output import write_csv
from . import quadriga, sionna
from .snapshots import INTERVAL, RaySnapshots

_CSV_COLUMNS = ("time_s", "rx", "tx", "path", "delay_s", "real", "imag")
_MOST_CSV_ROWS = 2_000_000  # so many stay within the bytes that a table may have
_MOST_MAT_BYTES = 2**31  # for a variable, in the version that SciPy writes


def _interval_entry(snapshots: RaySnapshots) -> dict[str, Any]:
    return {} if snapshots.interval_s is None else {INTERVAL: snapshots.interval_s}


def _links_share_delays(snapshots: RaySnapshots) -> bool:
    return bool((snapshots.delays_s == snapshots.delays_s[:1, :1]).all())


def _write_npz(path: FileName, snapshots: RaySnapshots) -> None:
    """Writes the arrays as Sionna RT's cir() gives them, with one receiver and one transmitter."""
    delays_s = np.broadcast_to(snapshots.delays_s, snapshots.gains.shape)
    tau = delays_s[:1, :1] if _links_share_delays(snapshots) else delays_s[None, :, None]
    if (snapshots.delays_s == snapshots.delays_s[..., :1]).all():
        tau = tau[..., 0]
    arrays: dict[str, Any] = {sionna.GAINS: snapshots.gains[None, :, None], sionna.DELAYS: tau}
    # NumPy's savez leaves its archive open when the disk fills, which ends in a traceback.
    with replacing(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        for name, values in (arrays | _interval_entry(snapshots)).items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
                np.save(entry, values)


def _write_mat(path: FileName, snapshots: RaySnapshots) -> None:
    """Writes the arrays as the arguments of QuaDRiGa's qd_channel."""
    from scipy.io import savemat

    if snapshots.gains.nbytes >= _MOST_MAT_BYTES:
        raise refusal("too_large_for_mat", size=snapshots.gains.nbytes, path=path)
    delays_s = np.broadcast_to(snapshots.delays_s, snapshots.gains.shape)
    delay = delays_s[0, 0] if _links_share_delays(snapshots) else delays_s
    arrays = {quadriga.GAINS: snapshots.gains, quadriga.DELAYS: delay}
    with replacing(path) as temporary, temporary.open("wb") as file:
        savemat(file, arrays | _interval_entry(snapshots))


def _rows(snapshots: RaySnapshots) -> Iterator[dict[str, Any]]:
    outputs, inputs, paths, count = snapshots.gains.shape
    delays_s = np.broadcast_to(snapshots.delays_s, snapshots.gains.shape)
    for snapshot, rx, tx in itertools.product(range(count), range(outputs), range(inputs)):
        place = {"time_s": f"{snapshot * (snapshots.interval_s or 0):.15g}", "rx": rx, "tx": tx}
        if not paths:  # a row without a ray keeps the numbers of antennas and snapshots
            yield place
        for path in range(paths):
            gain = complex(snapshots.gains[rx, tx, path, snapshot])
            delay_s = float(delays_s[rx, tx, path, snapshot])
            yield place | {"path": path, "delay_s": delay_s, "real": gain.real, "imag": gain.imag}


def _write_csv(path: FileName, snapshots: RaySnapshots) -> None:
    write_csv(path, _CSV_COLUMNS, _rows(snapshots))


_WRITERS = {".npz": _write_npz, ".mat": _write_mat, ".csv": _write_csv}


def check_writable(path: FileName, gains: int = 0) -> None:
    if (suffix := Path(path).suffix.lower()) not in _WRITERS:
        raise refusal("unknown_ray_format", path=path)
    if suffix == ".csv" and gains > _MOST_CSV_ROWS:
        raise refusal("too_many_rows", path=path, size=gains)


def write_snapshots(path: FileName, snapshots: RaySnapshots) -> None:
    """The file appears whole, or not at all."""
    check_writable(path, snapshots.gains.size)
    _WRITERS[Path(path).suffix.lower()](path, snapshots)
