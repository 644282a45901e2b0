"""Which readings of a table were lost under the receiver's sensitivity."""

import re

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.notices import Notice
from ..propagation.path_loss_fit import PathLossFit
from ..tables.text_table import Table

# A number is here since one that gave no level is a placeholder, such as -999 or 0 mW.
_NO_SIGNAL = re.compile(
    r"(?i)[-–—?*x./ ]*|[-+]?(nan|inf(inity)?|∞)|#?n[/.]?[ads]\.?|n(one|ull|il|othing)|"
    r"(no|not|un|below|under|out.of|too).*|lost|loss|miss(ed|ing)|time.?d?.?out|fail(ed)?|"
    r"drop(ped|out)?|weak|[<>≤≥].*|[-+(]?[\d.,]+(e[-+]?\d+)?\)? *[a-zμ]*"
)
_COARSEST_STEP_DB = 1  # Loggers round their levels to this at most.
_SURELY_SOME = 14  # Where so many are expected, there are none once in a million.


def says_no_signal(table: Table, column: int, values_db: Array) -> Array:
    """Tells which cells are blank, or hold what loggers write for no signal."""
    cells = zip(table.texts(column), np.isnan(values_db), strict=True)
    return np.array([bool(is_nan and _NO_SIGNAL.fullmatch(cell)) for cell, is_nan in cells])


def limits_db(losses_db: Array, sent_dbm: Array | float, sensitivity_dbm: float) -> Array:
    """Returns the loss from which each reading is lost.

    A level that was rounded down to the sensitivity is lost too. So the limit lies halfway to the
    next level that the logger writes.
    """
    limits = np.broadcast_to(np.subtract(sent_dbm, sensitivity_dbm), losses_db.shape)
    margins_db = np.round(limits - losses_db, 9)
    if np.isnan(margins_db).all():
        raise refusal("too_few_points", count=0)
    if not (margins_db > 0).any():
        raise refusal("all_under_sensitivity", sensitivity_dbm=sensitivity_dbm)
    least_db = margins_db[margins_db > 0].min()
    return np.asarray(limits - (least_db / 2 if least_db <= _COARSEST_STEP_DB else 1e-9))


def _expected_beyond(fit: PathLossFit, losses_db: Array) -> float:
    from scipy.special import ndtr

    law = fit.best_law
    means_db = law.loss_db(fit.readings.distances_m)
    return float(ndtr((means_db - losses_db) / law.sigma_db.number).sum())


def sensitivity_warnings(fit: PathLossFit, sensitivity_dbm: float) -> list[Notice]:
    """Warns if the readings do not look as if this sensitivity had cut them off."""
    readings = fit.readings
    limits, lost = readings.limits_db, readings.lost
    gap_db = float(np.min((limits - readings.losses_db)[~lost]))
    expected = _expected_beyond(fit, limits)
    if not lost.any():
        is_cut = expected > _SURELY_SOME and gap_db <= _COARSEST_STEP_DB
        return [Notice("lost_readings_have_no_rows")] if is_cut else []
    in_the_gap = _expected_beyond(fit, limits - gap_db) - expected
    if gap_db > _COARSEST_STEP_DB and in_the_gap > _SURELY_SOME:
        return [Notice("sensitivity_too_low", weakest_dbm=sensitivity_dbm + gap_db)]
    if (strong := readings.too_strong_to_lose(limits)).any():
        first_m = readings.distances_m[strong][0]
        return [Notice("lost_where_strong", count=int(strong.sum()), first_m=first_m)]
    return []
