"""Loads a calibration."""

from ..analysis.calibration import calibration_from
from ..base.records import decibels
from ..base.text_files import FileName
from ..formats.sounding_folder import StoredSounding
from ..formats.stored_figures import measure_stored
from ..probing.setup import Calibration


def load_calibration(folder: FileName, attenuation_db: float = 0.0) -> Calibration:
    """From a stored back-to-back sounding, made through `attenuation_db` of loss."""
    sounding = measure_stored(StoredSounding(folder))
    return calibration_from(sounding, decibels(attenuation_db, "attenuation_db"))
