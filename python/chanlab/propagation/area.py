"""What many soundings say of an area."""

from typing import Any

import numpy as np

from ..base.arrays import Array
from .bit_rate import highest_bit_rate
from .path_loss_fit import fit_path_loss


def losses_by_distance(rows: list[dict[str, Any]]) -> Array:
    """Distances, then losses."""
    pairs = [(row["distance_m"], row["path_loss_db"]) for row in rows if "distance_m" in row]
    return np.reshape(pairs, (-1, 2)).T


def losses_along(timeline: list[dict[str, Any]]) -> Array:
    """The same, of the steps of a route that have both."""
    rows = [
        {"distance_m": row["distance_m"], "path_loss_db": -row["total_gain_db"]}
        for row in timeline
        if (row.get("distance_m") or 0) > 0 and row["total_gain_db"] is not None
    ]
    return losses_by_distance(rows)


def area_statistics(rows: list[dict[str, Any]], share: float) -> dict[str, Any]:
    """Each recording stands for an equal part of the area."""
    spreads = np.sort([row["rms_delay_spread_s"] for row in rows])
    covering_s = float(spreads[max(0, int(np.ceil(share * len(rows) - 1e-9)) - 1)])
    result: dict[str, Any] = {
        "median_delay_spread_s": float(np.median(spreads)),
        "largest_delay_spread_s": float(spreads[-1]),
        "share": share,
        "share_delay_spread_s": covering_s,
        "usable_bit_rate_hz": highest_bit_rate(covering_s) if covering_s > 1e-12 else None,
    }
    if floors_s := [row["spread_floor_s"] for row in rows if "spread_floor_s" in row]:
        result["spread_floor_s"] = float(np.median(floors_s))
    distances_m, losses_db = losses_by_distance(rows)
    if len(distances_m) > 2 and np.ptp(distances_m) > 0:
        result["path_loss"] = fit_path_loss(distances_m, losses_db)
    return result
