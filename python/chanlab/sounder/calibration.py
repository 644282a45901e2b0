"""Loads a calibration."""

from ..analysis.calibration import calibration_from
from ..base.records import decibels
from ..base.text_files import FileName
from ..formats.sounding_folder import StoredSounding
from ..formats.stored_figures import measure_stored
from ..probing.setup import Calibration
from .sounding import Sounding


def load_calibration(folder: FileName | Sounding, attenuation_db: float = 0.0) -> Calibration:
    """Learns the radios' own response from a sounding made through a cable.

    Args:
        folder: That sounding, or the folder in which it is stored. It needs the probe, rate
            and gains of the measurement, and 30 dB of dynamic range.
        attenuation_db: The loss of the cable and its attenuators, in dB.

    Returns:
        What `sound` and `sliding_correlator` take as their `calibration`.

    Example:
        >>> cable = chanlab.sound(0.1 * np.tile(probe.samples, 50), probe, 1e6)
        >>> calibration = chanlab.load_calibration(cable, attenuation_db=20)
        >>> room = chanlab.sound(received, probe, 1e6, calibration=calibration)
        >>> [round(path["gain_db"]) for path in room.summary()["paths"]]
        [0, -6]
    """
    loss_db = decibels(attenuation_db, "attenuation_db")
    if isinstance(folder, Sounding):
        return calibration_from(folder._figures, loss_db)
    return calibration_from(measure_stored(StoredSounding(folder)), loss_db)
