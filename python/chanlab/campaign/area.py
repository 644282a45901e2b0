"""What many soundings say of an area, or of a group of places in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from ..base.results import Figure, Hidden, Inline, Omitted, Reading
from ..propagation.bit_rate import highest_bit_rate
from ..propagation.path_loss_fit import PathLossFit, fit_path_loss
from .arrivals_fit import ArrivalsFit, fit_arrivals
from .recording_row import RecordingRow, Skipped
from .route.unheard import sounder_readings
from .spread_law import MISFIT_LEVEL, SpreadLaw, Spreads, fit_spread_law, rank_correlation

_LEAST_SPREAD_S = 1e-12  # Less is the rounding of no spread at all.


@dataclass(frozen=True, kw_only=True)
class AreaStatistics:
    measured: int
    median_delay_spread_s: Figure
    largest_delay_spread_s: Figure
    share: float
    share_delay_spread_s: Figure
    usable_bit_rate_hz: Figure
    spread_floor_s: Omitted[float]
    delay_spread_law: SpreadLaw
    spread_loss_correlation: Figure
    spread_distance_correlation: Omitted[Figure]
    median_k_factor_db: Figure
    median_narrowband_k_factor_db: Figure
    with_k_factor: int  # Each median is over so many recordings.
    with_narrowband_k_factor: int
    path_loss: Omitted[PathLossFit]
    arrivals: Annotated[ArrivalsFit | None, Notice("arrivals_need_law")]
    spreads: Hidden[Spreads]


@dataclass(frozen=True, kw_only=True)
class Group:
    name: str
    area: Inline[AreaStatistics]


@dataclass(frozen=True, kw_only=True)
class Campaign:
    version: int
    area: Inline[AreaStatistics]
    grouped_by: Omitted[str]
    groups: list[Group]
    recordings: list[RecordingRow]
    skipped: list[Skipped]
    warnings: list[Notice]
    calibrated: bool = False


def _median(label: str, figures: Sequence[Figure]) -> Figure:
    """A median of the few that have a value would not speak for the area."""
    values = [each.value for each in figures if each.value is not None]
    if 2 * len(values) >= len(figures):
        return Figure.of(label, "dB", float(np.median(values)))
    reasons = [each.withheld for each in figures if each.withheld]
    reason = Notice("mostly_withheld", count=len(reasons), total=len(figures), first=reasons[0])
    return Figure.of(label, "dB", reason)


def _spread_at(label: str, spreads_s: Array, share: float | None) -> Figure:
    """Returns the spread that this share of the recordings stays within, or else the median."""
    if not len(spreads_s):
        return Figure.of(label, "s", Notice("no_spread_measured"))
    if share is None:
        return Figure.of(label, "s", float(np.median(spreads_s)))
    index = max(0, int(np.ceil(share * len(spreads_s) - 1e-9)) - 1)
    return Figure.of(label, "s", np.sort(spreads_s)[index])


def _bit_rate(spread: Figure) -> Reading:
    if spread.number > _LEAST_SPREAD_S:
        return highest_bit_rate(spread.number)
    return spread.withheld or Notice("no_limit_seen")


def _path_loss(
    rows: Sequence[RecordingRow | Skipped], places_m: Mapping[str, Array]
) -> tuple[PathLossFit | None, list[Notice]]:
    placed = [
        row for row in rows if row.distance_m and (isinstance(row, RecordingRow) or row.is_unheard)
    ]
    if not placed:
        return None, []
    distances_m, losses_db, ranges_db = np.transpose(
        [
            (row.distance_m, row.path_loss_db.number, row.dynamic_range_db.number)
            if isinstance(row, RecordingRow)
            else (row.distance_m, np.nan, np.nan)
            for row in placed
        ]
    )
    has_places = all(row.file in places_m for row in placed)
    places = np.array([places_m[row.file] for row in placed]) if has_places else None
    readings, warnings = sounder_readings(distances_m, losses_db, ranges_db, places, "recording")
    if not readings.can_be_fitted:
        return None, [Notice("few_recordings_to_fit")]
    return fit_path_loss(replace(readings, is_route=False)), warnings


def area_statistics(
    rows: Sequence[RecordingRow | Skipped], places_m: Mapping[str, Array], share: float
) -> tuple[AreaStatistics, list[Notice]]:
    """Each recording stands for an equal part of the area. At least one must be measured."""
    measured = [row for row in rows if isinstance(row, RecordingRow)]
    told = [row for row in measured if row.rms_delay_spread_s.value is not None]
    spreads = Spreads(
        np.array([row.rms_delay_spread_s.number for row in told]),
        np.array([row.spread_floor_s or 0 for row in told], float),
    )
    floors_s = [row.spread_floor_s for row in told if row.spread_floor_s is not None]
    losses_db = np.array([row.path_loss_db.number for row in told])
    distances_m = np.array([row.distance_m for row in told], float)
    by_distance = None
    if np.isfinite(distances_m).any():
        by_distance = rank_correlation("Spread with distance", spreads, distances_m)
    covering = _spread_at("Delay spread", spreads.values_s, share)
    path_loss, warnings = _path_loss(rows, places_m)
    profiles, arrivals = [row.profile for row in told if row.profile], None
    if not spreads.why_no_law() and len(profiles) == len(told):
        arrivals = fit_arrivals(spreads, profiles)
        if arrivals.p_value < MISFIT_LEVEL:
            warnings.append(Notice("arrivals_misfit", p_value=arrivals.p_value))
    statistics = AreaStatistics(
        measured=len(measured),
        median_delay_spread_s=_spread_at("Median delay spread", spreads.values_s, None),
        largest_delay_spread_s=_spread_at("Largest delay spread", spreads.values_s, 1),
        share=share,
        share_delay_spread_s=covering,
        usable_bit_rate_hz=Figure.of("Unequalised bit rate", "Hz", _bit_rate(covering)),
        spread_floor_s=float(np.median(floors_s)) if floors_s else None,
        delay_spread_law=fit_spread_law(spreads),
        spread_loss_correlation=rank_correlation("Spread with loss", spreads, losses_db),
        spread_distance_correlation=by_distance,
        median_k_factor_db=_median(
            "Median K, strongest path", [row.k_factor_db for row in measured]
        ),
        median_narrowband_k_factor_db=_median(
            "Median K, narrowband", [row.narrowband_k_factor_db for row in measured]
        ),
        with_k_factor=sum(row.k_factor_db.value is not None for row in measured),
        with_narrowband_k_factor=sum(not row.narrowband_k_factor_db.withheld for row in measured),
        path_loss=path_loss,
        arrivals=arrivals,
        spreads=spreads,
    )
    return statistics, warnings
