"""Loads a calibration."""

from ..analysis.calibration import calibration_from
from ..formats.sounding_folder import StoredSounding
from ..formats.stored_figures import measure_stored
from ..models.records import decibels
from ..models.sounder_setup import Calibration
from ..models.text_files import FileName


def load_calibration(folder: FileName, attenuation_db: float = 0.0) -> Calibration:
    """From a stored back-to-back sounding, made through `attenuation_db` of loss."""
    sounding = measure_stored(StoredSounding(folder))
    return calibration_from(sounding, decibels(attenuation_db, "attenuation_db"))
