"""Closed forms for the reference modems in flat fading, through the moment-generating function."""

from typing import Any

import numpy as np

from ..base.arrays import from_db
from ..scenario.schema import Scenario
from ..scenario.settings import Setting, settings_of

_PLAIN_KEYS = {
    *("version", "profile", "paths", "max_doppler_hz", "speed_m_s", "carrier_hz", "gain_db"),
    *("normalize", "signal_power", "antennas"),
}
_PLAIN_PATH_KEYS = {
    *("delay_s", "power_db", "spectrum", "max_doppler_hz", "phase_deg", "k_factor_db"),
    *("envelope", "nakagami_m"),
}


def _flat_setting(scenario: Scenario) -> Setting | None:
    keys = scenario.to_dict()
    if not set(keys) <= _PLAIN_KEYS or not set(keys.get("antennas", ())) <= {"rx"}:
        return None
    setting = settings_of(scenario)[0]
    is_flat = len(setting.paths) == 1 and set(setting.paths[0].keys.to_dict()) <= _PLAIN_PATH_KEYS
    is_correlated = setting.link_powers is not None and scenario.outputs > 1
    return setting if is_flat and not is_correlated else None


def theory(
    scenario: Scenario, modulation: str, combining: str, ebn0_db: float, symbol_rate_hz: float
) -> float | None:
    """Returns None where there is no closed form. Eb/N0 is that of one branch."""
    if (setting := _flat_setting(scenario)) is None:
        return None
    path, branches, snr = setting.paths[0], scenario.outputs, from_db(ebn0_db)
    direct, shape = path.direct_share, path.keys.nakagami_m or 1.0
    is_rayleigh = direct == 0 and shape == 1
    doppler_hz = path.keys.max_doppler_hz or setting.max_doppler_hz or 0

    if modulation == "dbpsk" and branches == 1 and is_rayleigh and path.keys.spectrum == "jakes":
        from scipy.special import j0

        return float((1 + snr * (1 - j0(2 * np.pi * doppler_hz / symbol_rate_hz))) / (2 + 2 * snr))
    if branches == 2 and combining == "equal_gain" and is_rayleigh and modulation != "dbpsk":
        return float(1 - np.sqrt(1 - 1 / (1 + snr) ** 2)) / 2
    selects = branches > 1 and combining == "selection" and is_rayleigh
    if branches > 1 and combining != "maximal_ratio" and not selects:
        return None

    def generating(scale: Any) -> Any:
        """Returns the mean of exp(-scale * the combined SNR)."""
        if selects:
            return np.prod([k / (k + scale * snr) for k in range(1, branches + 1)], axis=0)
        scatter = 1 + scale * snr * (1 - direct) / shape
        return (scatter**-shape * np.exp(-scale * snr * direct / scatter)) ** branches

    if modulation == "dbpsk":
        return float(generating(1.0)) / 2
    angles = (np.arange(2000) + 0.5) * np.pi / 4000
    return float(np.mean(generating(1 / np.sin(angles) ** 2))) / 2
