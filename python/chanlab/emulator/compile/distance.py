"""What the distance between the ends does to a channel: its loss, its delay and its direct rays."""

import dataclasses

import numpy as np

from ... import _native
from ...base.arrays import SPEED_OF_LIGHT_M_S, Array, from_db
from ...propagation.path_loss import PathLoss
from ...scenario.crowding import added_times_s
from ...scenario.motion import Curve, Range
from ...scenario.schema import Scenario
from ...scenario.settings import Setting
from . import limits
from .parts import curve_spec

NEAREST_M = 1.0  # no model of loss holds closer than this


def without_own_ray_angles(setting: Setting) -> Setting:
    """A profile assumes an angle for its direct ray, and the real motion takes its place."""
    paths = (
        path
        if path.keys.los_doppler_ratio is None
        else dataclasses.replace(path, keys=path.keys.replace(los_doppler_ratio=None))
        for path in setting.paths
    )
    return dataclasses.replace(setting, paths=tuple(paths))


def _crowded(course: Range, loss: PathLoss, carrier_hz: float) -> Range:
    times_s = added_times_s(loss, carrier_hz, course.times_s, lambda at: course.at(at).distances_m)
    places, added = np.searchsorted(course.times_s, times_s), course.at(times_s)
    return Range(*(np.insert(old, places, new) for old, new in zip(course, added, strict=True)))


def _gain(loss: PathLoss, carrier_hz: float, course: Range) -> Curve:
    course = _crowded(course, loss, carrier_hz)
    at_m = np.maximum(course.distances_m, NEAREST_M)
    start_db = loss.loss_db(at_m[0], carrier_hz) * loss.relative

    def amplitude(distances_m: Array) -> Array:
        return np.asarray(np.sqrt(from_db(start_db - loss.loss_db(distances_m, carrier_hz))))

    near, far = (np.clip(at_m * (1 + side), at_m.min(), at_m.max()) for side in (-1e-6, 1e-6))
    per_m = (amplitude(far) - amplitude(near)) / np.where(far > near, far - near, 1)
    slopes = per_m * course.speeds_m_s * (course.distances_m > NEAREST_M)
    return Curve(course.times_s, amplitude(at_m), slopes)


def delay_spec(course: Range, rate_hz: float) -> _native.CurveSpec:
    return curve_spec(Curve(*course), rate_hz, rate_hz / SPEED_OF_LIGHT_M_S)


def _follow(
    spec: _native.ChannelSpec, course: Range, gain: Curve, carrier_hz: float, rate_hz: float
) -> None:
    speed = course.top_speed_m_s / SPEED_OF_LIGHT_M_S
    spec.gain = curve_spec(gain, rate_hz)
    spec.common_delay = delay_spec(course, rate_hz)
    spec.direct_phase = curve_spec(Curve(*course), rate_hz, -carrier_hz / SPEED_OF_LIGHT_M_S)

    # The loss counts as a frequency too. Even in a null it changes no faster than the ray turns.
    assert gain.slopes is not None
    doppler = speed * carrier_hz / rate_hz
    loss_change = min(doppler, float(np.max(np.abs(gain.slopes) / gain.values)) / np.pi / rate_hz)
    for line in spec.lines:
        for path in line.paths:
            path.highest_frequency += 0.4 * speed + loss_change + doppler * bool(path.direct)


def check_course(course: Range, carrier_hz: float, rate_hz: float) -> float:
    """Returns the longest time of flight, in samples."""
    farthest_m, speed = float(course.distances_m.max()), course.top_speed_m_s / SPEED_OF_LIGHT_M_S
    limits.check_range(farthest_m, samples := farthest_m / SPEED_OF_LIGHT_M_S * rate_hz)
    limits.check_doppler("the Doppler shift of the nodes' motion", speed * carrier_hz, rate_hz)
    limits.check_delay_speed(speed)
    return samples


def set_distance(
    spec: _native.ChannelSpec, scenario: Scenario, course: Range, rate_hz: float
) -> None:
    """The scenario holds the model of loss, and the distance at the start."""
    assert scenario.path_loss and scenario.carrier_hz
    delay_s = course.distances_m.max() / SPEED_OF_LIGHT_M_S
    if not course.is_fixed:
        gain = _gain(scenario.path_loss, scenario.carrier_hz, course)
        return _follow(spec, course, gain, scenario.carrier_hz, rate_hz)
    for line in spec.lines:
        for path in line.paths:
            path.delay += delay_s * rate_hz
            path.direct *= np.exp(-2j * np.pi * scenario.carrier_hz * delay_s)


def set_track(spec: _native.ChannelSpec, scenario: Scenario, rate_hz: float) -> None:
    """Its loss is in the spec's gain already."""
    assert scenario.track and scenario.carrier_hz
    course = scenario.track.delayed_course
    if not course.distances_m.any():
        return
    spec.common_delay = delay_spec(course, rate_hz)
    cycles_per_m = scenario.carrier_hz / SPEED_OF_LIGHT_M_S
    spec.common_phase = curve_spec(Curve(*course), rate_hz, -cycles_per_m)
