"""The mean power of every tap, beside a sounding that stores only a window of them.

The floor, its roughness and any path outside the window are read from it. It has one profile for
each 256 snapshots, and the last is rewritten as it grows, so that a kill loses nothing.
"""

from pathlib import Path

import numpy as np

from ...analysis.accumulate.averaging import power_sum
from ...base.arrays import Array
from ...base.errors import refusal
from ...base.overwriting import PROFILES
from ...base.text_files import write_text
from ...probing.setup import SounderSetup
from ...probing.snapshots import Snapshots
from ...recordings import sigmf_files
from ...recordings.sample_types import SampleType

SNAPSHOTS_PER_PROFILE = 256
_VALUE = np.dtype("<f4")


def _data_file(folder: Path) -> Path:
    return folder / f"{PROFILES}{sigmf_files.DATA}"


class ProfileWriter:
    def __init__(self, folder: Path, setup: SounderSetup) -> None:
        description = f"The mean power of each tap, over each {SNAPSHOTS_PER_PROFILE} responses"
        metadata = sigmf_files.metadata_text(
            SampleType.named("rf32"),
            setup.engine_links,
            setup.sample_rate_hz,
            None,
            description,
            {},
        )
        write_text(folder / f"{PROFILES}{sigmf_files.META}", metadata)
        self._file = _data_file(folder).open("wb")
        self._sums, self._count = np.zeros((setup.engine_links, setup.probe.taps)), 0

    def add(self, snapshots: Snapshots) -> None:
        while len(snapshots.records):
            number, done = divmod(self._count, SNAPSHOTS_PER_PROFILE)
            part = snapshots.part(0, SNAPSHOTS_PER_PROFILE - done)
            count = len(part.records)
            self._sums *= done > 0
            self._sums += [power_sum(each) for each in part.responses.transpose(1, 0, 2)]
            if part.outside_power is not None:
                self._sums += count * part.outside_power
            self._file.seek(number * self._sums.size * _VALUE.itemsize)
            self._file.write((self._sums.T / (done + count)).astype(_VALUE).tobytes())
            self._count += count
            snapshots = snapshots.part(count, len(snapshots.records))
        self._file.flush()

    def close(self) -> None:
        self._file.close()


def outside_power(folder: Path, setup: SounderSetup, snapshot: int) -> Array:
    """Returns the power of the taps that were not stored, about that snapshot, as (links, taps)."""
    path, size = _data_file(folder), setup.engine_links * setup.probe.taps
    if not path.is_file():
        raise refusal("stored_file_missing", path=path)
    offset = snapshot // SNAPSHOTS_PER_PROFILE * size * _VALUE.itemsize
    values = np.fromfile(path, _VALUE, size, offset=min(offset, path.stat().st_size))
    if len(values) < size or not np.isfinite(values).all() or values.min() < 0:
        raise refusal("profiles_damaged", path=path)
    power = values.reshape(-1, setup.engine_links).T.astype(float)
    power[:, setup.stored_taps()] = 0
    return power
