"""One setting as a delay line."""

import numpy as np

from ... import _native
from ...base.errors import refusal
from ...scenario.antennas import Polarization
from ...scenario.settings import Setting
from .envelopes import NEPERS_PER_DB
from .knot_rates import set_paths
from .parts import Stream, drift_spec
from .path import path_spec

_TUMBLING_RADIANS = 8.0  # a tumbling antenna now and then flips as fast as a turn of this size


def shadowing_pace(setting: Setting, rate_hz: float) -> float:
    """Returns decorrelation distances per sample."""
    if setting.shadowing is None:
        return 0.0
    if setting.speed_m_s is None and setting.max_doppler_hz != 0:
        raise refusal("shadowing_needs_motion")
    return (setting.speed_m_s or 0) / setting.shadowing.decorrelation_m / rate_hz


def _set_shadowing(line: _native.LineSpec, setting: Setting, pace: float, start: float) -> float:
    """Sets the shadowing, and returns the highest frequency that it causes."""
    if setting.shadowing is None:
        return 0.0
    own = NEPERS_PER_DB * setting.shadowing.independent_db
    shared = np.sqrt((NEPERS_PER_DB * setting.shadowing.sigma_db) ** 2 - own**2)
    line.shared_shadowing, first = drift_spec(
        shared, pace, Stream.SHARED_SHADOWING.of(), smooth=False, start=start
    )
    line.own_shadowing, second = drift_spec(
        own, pace, Stream.OWN_SHADOWING.of(), smooth=False, start=start
    )
    return first + second


def _set_polarization(line: _native.LineSpec, keys: Polarization | None, rate_hz: float) -> float:
    if keys is None:
        return 0.0
    spec = line.polarization
    spec.input_slants = list(np.radians(keys.tx_slants_deg))
    spec.output_slants = list(np.radians(keys.rx_slants_deg))
    sigma, pace = NEPERS_PER_DB * keys.coupling_sigma_db, 1 / (keys.coupling_time_s * rate_hz)
    spec.log_cross_amplitude, highest = drift_spec(sigma, pace, Stream.COUPLING.of(), smooth=True)
    spec.input_tumbles, spec.output_tumbles = keys.tumbles("tx"), keys.tumbles("rx")
    for field, turning, stream in (
        ("input_turn", keys.tx_turning, Stream.TX_TURN),
        ("output_turn", keys.rx_turning, Stream.RX_TURN),
    ):
        if turning:
            sigma = (
                _TUMBLING_RADIANS if turning.pattern == "dipole" else np.radians(turning.sigma_deg)
            )
            turn, extra = drift_spec(
                sigma, 1 / (turning.time_s * rate_hz), stream.of(), smooth=True
            )
            setattr(spec, field, turn)
            highest += extra
    return highest


def line_spec(
    setting: Setting, stage: int, rate_hz: float, shadowing_start: float
) -> _native.LineSpec:
    doppler_hz = setting.max_doppler_hz or 0.0

    line = _native.LineSpec()
    line.mixing = list(setting.rays.mixing.ravel())
    line.scatter_pattern = list(setting.rays.scatter_pattern)
    line.direct_pattern = list(setting.rays.direct_pattern)
    slow = _set_shadowing(line, setting, shadowing_pace(setting, rate_hz), shadowing_start)
    slow += _set_polarization(line, setting.polarization, rate_hz)
    paths = [
        path_spec(path, doppler_hz, rate_hz, (stage, index))
        for index, path in enumerate(setting.paths)
    ]
    set_paths(line, paths, slow)
    return line
