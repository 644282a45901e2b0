"""What many soundings say of an area."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from ..base.results import Inline, Omitted
from ..propagation.bit_rate import highest_bit_rate
from ..propagation.loss_readings import Readings
from ..propagation.path_loss_fit import PathLossFit, fit_path_loss


@dataclass(frozen=True, kw_only=True)
class RecordingRow:
    file: str
    path_loss_db: float
    paths: int
    rms_delay_spread_s: float
    mean_excess_delay_s: float
    doppler: Inline[dict[str, float | None]]  # It is empty if the recording is too short.
    dynamic_range_db: float
    threshold_db: float
    snapshots: int
    gaps: int
    cfo_hz: float
    clock_offset_ppm: float
    spread_floor_s: Omitted[float]
    warnings: list[Notice]
    distance_m: Omitted[float] = None


@dataclass(frozen=True, kw_only=True)
class Skipped:
    file: str
    error: Notice


@dataclass(frozen=True, kw_only=True)
class AreaStatistics:
    median_delay_spread_s: float
    largest_delay_spread_s: float
    share: float
    share_delay_spread_s: float
    usable_bit_rate_hz: float | None
    spread_floor_s: Omitted[float]
    path_loss: Omitted[PathLossFit]


@dataclass(frozen=True, kw_only=True)
class Campaign:
    version: int
    area: Inline[AreaStatistics]
    recordings: list[RecordingRow]
    skipped: list[Skipped]
    warnings: list[Notice]
    calibrated: bool = False


def losses_by_distance(rows: list[RecordingRow]) -> Array:
    """Returns the distances and the losses of the recordings that have a place."""
    pairs = [(row.distance_m, row.path_loss_db) for row in rows if row.distance_m is not None]
    return np.reshape(pairs, (-1, 2)).T


def area_statistics(rows: list[RecordingRow], share: float) -> AreaStatistics:
    """Each recording stands for an equal part of the area."""
    spreads = np.sort([row.rms_delay_spread_s for row in rows])
    covering_s = float(spreads[max(0, int(np.ceil(share * len(rows) - 1e-9)) - 1)])
    floors_s = [row.spread_floor_s for row in rows if row.spread_floor_s is not None]
    distances_m, losses_db = losses_by_distance(rows)
    readings = Readings.of(distances_m, losses_db, is_route=False)
    return AreaStatistics(
        median_delay_spread_s=float(np.median(spreads)),
        largest_delay_spread_s=float(spreads[-1]),
        share=share,
        share_delay_spread_s=covering_s,
        usable_bit_rate_hz=highest_bit_rate(covering_s) if covering_s > 1e-12 else None,
        spread_floor_s=float(np.median(floors_s)) if floors_s else None,
        path_loss=fit_path_loss(readings) if readings.can_be_fitted else None,
    )
