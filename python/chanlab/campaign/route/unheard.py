"""A sounder's losses as readings to fit, with the places where the probe was not heard."""

from dataclasses import replace

import numpy as np

from ...analysis.delay.delay_profile import LEAST_RANGE_DB
from ...base.arrays import Array
from ...base.notices import Notice
from ...base.units import counted
from ...propagation.loss_readings import Readings


def sounder_readings(
    distances_m: Array, losses_db: Array, ranges_db: Array, places_m: Array | None, noun: str
) -> tuple[Readings, list[Notice]]:
    """A distance is NaN where it is not known, and a loss where the probe was not heard.

    A sounder has no stated sensitivity, so the weakest reading that it heard sets the limit. That
    reading's dynamic range says how much weaker a signal would surely be heard. A silence far from
    that level had another cause, such as a transmitter that was off.
    """
    placed = distances_m > 0
    readings = Readings.of(distances_m, losses_db, np.inf, places_m).part(placed)
    unheard = readings.lost
    if not unheard.any() or not readings.can_be_fitted:
        return readings.part(~unheard), []
    weakest = np.where(unheard, -np.inf, readings.losses_db).argmax()
    limit_db = np.nextafter(readings.losses_db[weakest], np.inf)
    spare_db = np.fmax(ranges_db[placed][weakest] - LEAST_RANGE_DB, 0)
    left_out, warnings = readings.too_strong_to_lose(limit_db + spare_db), []
    if count := int(np.sum(unheard & ~left_out)):
        warnings.append(Notice("unheard_counted", count=counted(count, noun)))
        limits_db = np.full(len(unheard), limit_db)
        readings = replace(
            readings, losses_db=np.minimum(readings.losses_db, limit_db), limits_db=limits_db
        )
    if count := int(left_out.sum()):
        warnings.append(Notice("unheard_left_out", count=counted(count, noun)))
    return readings.part(~left_out), warnings
