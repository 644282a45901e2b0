"""Paths that another simulator computed."""

import dataclasses
import functools
import pathlib
from dataclasses import dataclass

import numpy as np

from ...base.errors import refusal
from ...base.records import Record, choice, flag, integer, key, list_of, positive, required, text
from ...rays.axes import ALL_AXES, Selection
from ...rays.snapshots import RaySnapshots
from ..antennas import MOST_PORTS
from ..path import Path
from .source import DrawnPaths, PlayedSource

_index = integer(0, 10**6)


@functools.lru_cache(maxsize=4)
def _read(file: pathlib.Path, selection: Selection, version: tuple[int, ...]) -> RaySnapshots:
    """`version` only keeps the cache from answering for a file that has changed."""
    from ...rays.reading import read_snapshots  # most scenarios need none of the readers

    return read_snapshots(file, selection)


@dataclass(frozen=True, kw_only=True)
class Imported(Record, PlayedSource):
    """Plays gains and delays over time, from a file of Sionna or QuaDRiGa, or a list of rays.

    The file sets the numbers of antennas. Every index counts from 0. It does not go with
    the keys that would change its paths, such as `timeline`, `polarization` and delay_spread_s.

    Args:
        file: A .npz or .mat file with Sionna's `a` and `tau` or QuaDRiGa's `coeff` and `delay`, a
            file of QuaDRiGa's `mat_save`, or a CSV list of rays. In a scenario file, it counts from
            that file's own folder.
        interval_s: The time from one snapshot to the next. It is not needed for a single snapshot,
            or if the file has times or an entry `interval_s`. If given, it holds in their place.
        loop: Whether the snapshots repeat. Otherwise the last one holds.
        duration_s: Plays only so much, from the start. Without it the whole file plays.
        receiver: Which receiver to take, if the file has several.
        transmitter: Which transmitter to take, if the file has several.
        batch: Which example of Sionna's batch to take, if the file has several.
        channel: Which of the channels of `mat_save` to take, if the file has several. Its
            `channel_00001` is 0.
        rx_antennas: The receiver's antennas to take, in the order of the outputs. Without it all
            are taken, if they are at most 8.
        tx_antennas: The transmitter's antennas to take, in the order of the inputs. Without it all
            are taken, if they are at most 8.
        axes: A name for each axis of the gains, where their shape leaves a doubt. `re_im` holds the
            real and imaginary parts. `trace` holds separate results that follow each other in
            time. The delays have their axes in the same order, and may lack some. For MATLAB's
            path gains, give `[time, path, tx_antenna, rx_antenna]`.
    """

    file: str = required(text)
    interval_s: float | None = key(positive())
    loop: bool = key(flag, False)
    duration_s: float | None = key(positive())
    receiver: int | None = key(_index)
    transmitter: int | None = key(_index)
    batch: int | None = key(_index)
    channel: int | None = key(_index)
    rx_antennas: tuple[int, ...] | None = key(list_of(_index, 1, MOST_PORTS))
    tx_antennas: tuple[int, ...] | None = key(list_of(_index, 1, MOST_PORTS))
    axes: tuple[str, ...] | None = key(list_of(choice(ALL_AXES), 1, len(ALL_AXES)))

    excludes = ("timeline", "walk", "polarization", "delay_spread_s", "k_factor_db", "bursts")

    def _check(self) -> None:
        for name in ("rx_antennas", "tx_antennas", "axes"):
            entries = getattr(self, name) or ()
            if repeated := [entry for entry in entries if entries.count(entry) > 1]:
                raise refusal("antenna_twice", name=name, repeated=repeated[0])

    @property
    def power(self) -> float:
        """The mean over time and links. A file without paths counts as 1, so it can have noise."""
        return float(self.snapshots().link_powers.mean()) or 1.0

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        """One plain path holds the place. The emulator's compiler reads the snapshots."""
        if not abs(power_db := 10 * np.log10(self.power)) < 300:
            raise refusal("import_power", file=self.file, power_db=power_db)
        powers = self.snapshots().link_powers
        shares = powers / self.power if powers.any() else np.ones(powers.shape)
        return DrawnPaths((Path(spectrum="static", power_db=power_db),), link_shares=shares)

    def found_from(self, folder: pathlib.Path) -> "Imported":
        return self.replace(file=folder / self.file)

    def files(self) -> list[pathlib.Path]:
        return [pathlib.Path(self.file)]

    def snapshots(self) -> RaySnapshots:
        return self.reading("snapshots", self._read_snapshots)

    def _read_snapshots(self) -> RaySnapshots:
        """The last few results are kept until their files change, so the arrays are read-only."""
        file = pathlib.Path(self.file)
        if not file.is_file():
            raise refusal("import_not_a_file", file=file)
        status = file.stat()
        keys = dataclasses.asdict(self)
        del keys["file"], keys["loop"]
        version = (status.st_ino, status.st_size, status.st_mtime_ns)
        return _read(file, Selection(most_ports=MOST_PORTS, **keys), version)
