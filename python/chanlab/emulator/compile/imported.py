"""Imported responses as paths, one for each tap."""

import numpy as np

from ... import _native
from ...base.arrays import Array
from ...rays.pace import bend_frequency
from ...rays.taps import taps_of
from ...scenario.motion import Curve
from ...scenario.schema import Scenario
from . import limits
from .parts import curve_spec

_END_VALUES = 2  # The engine's interpolator reads so many past each end.
_SUPPORT = 6  # It spans this many values.


def _extended(series: Array) -> Array:
    """Carries the polynomial through the last few snapshots on, at both ends."""
    known = min(_SUPPORT, series.shape[-1])
    beyond = np.vander(np.arange(-_END_VALUES, 0), known)
    weights = beyond @ np.linalg.inv(np.vander(np.arange(known), known))
    before = series[:, :known] @ weights.T
    after = series[:, ::-1][:, :known] @ weights[::-1].T
    return np.hstack([before, series, after])


def set_imported(line: _native.LineSpec, scenario: Scenario, gain: float, rate_hz: float) -> None:
    """The line has one path that holds the place. `gain` is on the file's own powers."""
    assert scenario.imported
    snapshots, loops = scenario.imported.snapshots(), scenario.imported.loop
    taps = taps_of(snapshots, rate_hz)
    steps_per_sample = (
        1 / (snapshots.interval_s * rate_hz) if snapshots.last_s and snapshots.interval_s else 0
    )
    frequency = bend_frequency(taps, loops) * steps_per_sample
    limits.check_doppler("the Doppler shift in the imported file", frequency * rate_hz, rate_hz)
    # A track slides every tap between samples, for which those before 0 leave no time.
    delays = taps.delays - (min(0, taps.delays[0]) if scenario.track else 0)

    paths, others = [], line.paths[0].highest_frequency
    for delay, series in zip(delays, taps.gains, strict=True):
        values = _native.SharedSamples(series if loops else _extended(series))
        path = _native.PathSpec()
        path.delay, path.scatter_amplitude = delay, np.sqrt(gain)
        first_step = 0 if loops else _END_VALUES
        path.scatter = _native.ProcessSpec.recorded(values, steps_per_sample, first_step, loops)
        path.scatter.holds_values = True
        path.highest_frequency = frequency + others
        paths.append(path)
    line.paths = paths
    if snapshots.last_s and not loops:  # the gains bend where they start and stop
        line.gate = curve_spec(Curve(np.array([0, snapshots.last_s]), np.ones(2)), rate_hz)
