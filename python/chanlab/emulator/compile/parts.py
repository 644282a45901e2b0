"""Curves and slow processes, in samples."""

import enum
import functools

import numpy as np

from ... import _native
from ...scenario.motion import Curve
from . import shaping

_EXPONENTIAL_STEPS = 32  # A rough process needs this many steps to decorrelate.
_GAUSSIAN_STEPS = 4  # A smooth one needs few.
_WALK_STEPS = 8  # The phase gets this many steps in a wavelength.
_WALK_WAVELENGTHS = 32  # It forgets its past over this many.


class Stream(enum.IntEnum):
    SCATTER = 0
    SUZUKI = 1
    SHARED_SHADOWING = 2
    OWN_SHADOWING = 3
    COUPLING = 4
    TX_TURN = 5
    RX_TURN = 6
    PHASE = 7

    def of(self, stage: int = 0, path: int = 0) -> int:
        """The key of a random stream, to which the engine adds the ray's number."""
        return stage << 40 | path << 16 | self << 12


def curve_spec(curve: Curve, rate_hz: float, scale: float = 1) -> _native.CurveSpec:
    times, period = curve.times_s * rate_hz, curve.period_s * rate_hz
    values = curve.values * scale
    if curve.slopes is not None:
        return _native.CurveSpec(times, values, curve.slopes * scale / rate_hz, period)
    # Of the points on one sample the last counts, so that a jump ends on its sample.
    times = np.rint(times)
    times[:-1] -= times[:-1] == times[1:]
    times = np.maximum.accumulate(times)
    return _native.CurveSpec(times, values, np.zeros(0), round(period))


@functools.cache
def _filter(smooth: bool) -> _native.SharedSamples:
    if smooth:
        return _native.SharedSamples(shaping.gaussian_filter(_GAUSSIAN_STEPS))
    return _native.SharedSamples(shaping.exponential_filter(_EXPONENTIAL_STEPS))


def drift_spec(
    sigma: float, pace: float, stream: int, *, smooth: bool, start: float = 0
) -> tuple[_native.DriftSpec, float]:
    """Returns a drift of `pace` decorrelations per sample, and the highest frequency that it
    causes.

    `sigma` is in nepers or radians.
    """
    steps = _GAUSSIAN_STEPS if smooth else _EXPONENTIAL_STEPS
    process = _native.ProcessSpec(_filter(smooth), steps * pace, steps * start, stream)
    bandwidth = 0.5 if smooth else 6.0
    return _native.DriftSpec(process, sigma), pace * bandwidth * max(sigma, sigma**0.5)


@functools.cache
def _walk_filter() -> _native.SharedSamples:
    return _native.SharedSamples(shaping.exponential_filter(_WALK_STEPS * _WALK_WAVELENGTHS))


def phase_walk_spec(step: float, doppler: float, stream: int) -> tuple[_native.DriftSpec, float]:
    """Returns a phase that moves by `step` radians RMS over a wavelength, as drift_spec returns it.

    Its increments are independent over distances well under _WALK_WAVELENGTHS.
    """
    process = _native.ProcessSpec(_walk_filter(), _WALK_STEPS * doppler, 0, stream)
    sigma = step / np.sqrt(-2 * np.expm1(-1 / _WALK_WAVELENGTHS))
    return _native.DriftSpec(process, sigma), 2 * doppler * max(step, step**0.5)
