"""Loads a calibration."""

import dataclasses
import math
from collections.abc import Mapping

from ..analysis.calibration import calibration_from
from ..base.notices import Notice, Option
from ..base.records import decibels
from ..base.text_files import FileName
from ..probing.setup import Calibration
from .sounding import Sounding, data_of
from .sounding_data import SoundingData

_OPTION_OF_SETTING = {
    "rx_gain_db": "gain_db",
    "tx_gain_db": "tx_gain_db",
    "frequency_hz": "frequency_hz",
    "tx_bandwidth_hz": "bandwidth_hz",
    "rx_bandwidth_hz": "bandwidth_hz",
}


def load_calibration(folder: FileName | Sounding, attenuation_db: float = 0.0) -> Calibration:
    """Learns the radios' own response from a sounding made through a cable.

    Args:
        folder: That sounding, or the folder in which it is stored. It needs the probe, rate
            and gains of the measurement, and 30 dB of dynamic range.
        attenuation_db: The loss of the cable and its attenuators, in dB.

    Returns:
        What `sound` and `sliding_correlator` take as their `calibration`.

    Examples:
        >>> cable = chanlab.sound(0.1 * np.tile(probe.samples, 50), probe, 1e6)
        >>> calibration = chanlab.load_calibration(cable, attenuation_db=20)
        >>> room = chanlab.sound(received, probe, 1e6, calibration=calibration)
        >>> [round(path["gain_db"]) for path in room.summary()["paths"]]
        [0, -6]
    """
    loss_db = decibels(attenuation_db, "attenuation_db")
    data = data_of(folder) if isinstance(folder, Sounding) else SoundingData.load(folder, None)
    figures = data.figures
    settings = {**figures.report.counts, "frequency_hz": data.frequency_hz}
    return dataclasses.replace(calibration_from(figures, loss_db), radio_settings=settings)


def changed_setting_warnings(
    calibration: Calibration, settings: Mapping[str, float | None]
) -> list[Notice]:
    """A setting that either run does not know is left out."""
    changes = {}
    for key, option in _OPTION_OF_SETTING.items():
        then, now = calibration.radio_settings.get(key), settings.get(key)
        if then is not None and now is not None and not math.isclose(then, now, rel_tol=1e-4):
            changes[option] = Notice("setting_differs", option=Option(option), then=then, now=now)
    if not changes:
        return []
    return [Notice("calibration_settings_differ", changes=list(changes.values()))]
