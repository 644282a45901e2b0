"""Takes up a stored sounding again."""

from ..analysis.calibration import calibration_from
from ..analysis.sounding import Sounding
from ..blocks.tally import Tally
from ..formats.sounding_folder import StoredSounding
from ..models.errors import InputError
from ..models.records import decibels
from ..models.sounder_setup import Calibration
from ..models.text_files import FileName


def measure_stored(stored: StoredSounding, threshold_db: float | None = None) -> Sounding:
    tally = Tally(stored.setup)
    for snapshots in stored.batches():
        tally.add(snapshots)
    sounding = tally.result(threshold_db)
    if sounding is None:
        raise InputError(f"{stored.folder} holds no snapshot with a path in it; sound it again")
    return sounding


def load_calibration(folder: FileName, attenuation_db: float = 0.0) -> Calibration:
    """From a stored back-to-back sounding, made through `attenuation_db` of loss."""
    sounding = measure_stored(StoredSounding(folder))
    return calibration_from(sounding, decibels(attenuation_db, "attenuation_db"))
