"""Link budgets."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..base.arrays import from_db, to_db
from ..base.errors import InputError
from ..base.notices import Notice
from ..base.records import Record, decibels, key, number, required
from ..base.results import Omitted
from .path_loss import PathLoss, shadowing_db_at, unchecked_loss_db

THERMAL_NOISE_DBM_HZ = -174.0


@dataclass(frozen=True, kw_only=True)
class Budget(Record):
    """A link budget, which sets the SNR from the path loss at the first distance.

    The noise is thermal, at -174 dBm per Hz over the whole sample rate.

    Args:
        tx_power_dbm: The transmitter's power.
        tx_gain_db: The gain of the transmitting antenna.
        rx_gain_db: The gain of the receiving antenna.
        noise_figure_db: The receiver's noise figure.
    """

    tx_power_dbm: float = required(decibels)
    tx_gain_db: float = key(decibels, 0.0)
    rx_gain_db: float = key(decibels, 0.0)
    noise_figure_db: float = key(number(0, 100), 0.0)

    def received_dbm(self, loss_db: Any) -> Any:
        return self.tx_power_dbm + self.tx_gain_db + self.rx_gain_db - loss_db


@dataclass(kw_only=True)
class BudgetResult:
    """Each figure is None unless it follows from what is known."""

    warnings: list[Notice] = field(default_factory=list)
    noise_floor_dbm: Omitted[float] = None
    path_loss_db: Omitted[float] = None
    received_power_dbm: Omitted[float] = None
    snr_db: Omitted[float] = None
    max_bandwidth_hz: Omitted[float] = None
    max_path_loss_db: Omitted[float] = None
    range_m: Omitted[float] = None
    coverage_probability: Omitted[float] = None
    area_coverage: Omitted[float] = None
    max_bit_rate_hz: Omitted[float] = None


def noise_floor_dbm(bandwidth_hz: float, noise_figure_db: float) -> float:
    return float(THERMAL_NOISE_DBM_HZ + to_db(bandwidth_hz) + noise_figure_db)


def _range_m(
    model: PathLoss, carrier_hz: float, allowed_db: float, warnings: list[Notice]
) -> float:
    """Returns the farthest distance with no more loss than allowed."""
    distances = np.geomspace(1e-2, 1e12, 140_001)
    is_reached = unchecked_loss_db(model, distances, carrier_hz) <= allowed_db
    range_m = float(distances[is_reached].max(initial=0))
    missed = distances[~is_reached & (distances < range_m)]
    if model.edges and len(missed):
        warnings.append(Notice("range_has_gap", from_m=missed[0], to_m=missed[-1]))
    return range_m


def _coverage(
    model: PathLoss, carrier_hz: float, distance_m: float, allowed_db: float
) -> tuple[float, float]:
    """Returns the probability of coverage at that distance, and over the area within it."""
    from scipy.special import ndtr

    equal_areas = distance_m * np.sqrt(np.append((np.arange(4000) + 0.5) / 4000, 1))
    margins_db = allowed_db - unchecked_loss_db(model, equal_areas, carrier_hz)
    sigmas_db = [shadowing_db_at(model, each) for each in equal_areas]
    covered = ndtr(margins_db / np.maximum(sigmas_db, 1e-9))
    return float(covered[-1]), float(covered[:-1].mean())


def evaluate(
    model: PathLoss,
    *,
    carrier_hz: float | None,
    distance_m: float | None,
    budget: Budget | None,
    bandwidth_hz: float | None,
    noise_figure_db: float,
    required_snr_db: float | None,
) -> BudgetResult:
    result = BudgetResult()
    if bandwidth_hz:
        result.noise_floor_dbm = noise_floor_dbm(bandwidth_hz, noise_figure_db)
    if distance_m:
        result.path_loss_db = float(model.loss_db(distance_m, carrier_hz))
    if budget and distance_m:
        received_dbm = result.received_power_dbm = budget.received_dbm(result.path_loss_db)
        if result.noise_floor_dbm is not None:
            result.snr_db = received_dbm - result.noise_floor_dbm
        if required_snr_db is not None:
            spare_db = received_dbm - required_snr_db - noise_floor_dbm(1, noise_figure_db)
            result.max_bandwidth_hz = float(from_db(spare_db))
    if budget and result.noise_floor_dbm is not None and required_snr_db is not None and carrier_hz:
        allowed_db = budget.received_dbm(0) - result.noise_floor_dbm - required_snr_db
        result.max_path_loss_db = allowed_db
        result.range_m = _range_m(model, carrier_hz, allowed_db, result.warnings)
        try:
            model.loss_db(max(result.range_m, 1e-2), carrier_hz)
        except InputError as error:
            result.warnings.append(Notice("range_extrapolated", error=error))
        if distance_m:
            coverage = _coverage(model, carrier_hz, distance_m, allowed_db)
            result.coverage_probability, result.area_coverage = coverage
    return result
