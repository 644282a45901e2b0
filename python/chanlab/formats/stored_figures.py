"""Measures a stored sounding."""

from ..analysis.sounding import Sounding
from ..analysis.tally import Tally
from ..base.errors import InputError
from .sounding_folder import StoredSounding


def measure_stored(stored: StoredSounding, threshold_db: float | None = None) -> Sounding:
    tally = Tally(stored.setup)
    for snapshots in stored.batches():
        tally.add(snapshots)
    sounding = tally.result(threshold_db)
    if sounding is None:
        raise InputError(f"{stored.folder} holds no snapshot with a path in it; sound it again")
    return sounding
