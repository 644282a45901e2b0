"""What a channel will take, and the limits that it passes, found before any long work."""

from collections.abc import Iterable
from typing import NamedTuple

from ...base.arrays import SPEED_OF_LIGHT_M_S
from ...base.memory import check_memory
from ...base.notices import Notice
from ...rays.taps import taps_of
from ...scenario.schema import Scenario, track_doppler_hz
from ...scenario.settings import Setting, typical_settings
from . import limits
from .faults import check_oscillators
from .path import check_dopplers

_SAMPLE_BYTES = 8
_MOST_SPARE_SAMPLES = 1 << 19  # The engine's recent_input has room for so many beside its past.
# These are at the low end of what was measured, so that nothing is refused which would fit.
_RAY_BYTES = 500
_CHANNEL_BYTES = 20_000
_SURE_SHARE = 0.7  # Drawn arrivals differ in number from stage to stage, and are counted again.


class Cost(NamedTuple):
    paths: int
    rays: int
    samples_in_flight: float
    played_bytes: int  # Each channel holds its own copy of an imported file's taps.

    @property
    def bytes(self) -> float:
        held = self.samples_in_flight + min(self.samples_in_flight, _MOST_SPARE_SAMPLES)
        return _CHANNEL_BYTES + _RAY_BYTES * self.rays + _SAMPLE_BYTES * held + self.played_bytes


def longest_delay_s(setting: Setting) -> float:
    return max(path.keys.delay_range_s[1] for path in setting.paths)


def check_setting(setting: Setting, rate_hz: float) -> None:
    doppler_hz = setting.max_doppler_hz or 0.0
    limits.check_doppler("max_doppler_hz", doppler_hz, rate_hz)
    limits.check_longest_delay(longest_delay_s(setting), rate_hz)
    for index, path in enumerate(setting.paths):
        check_dopplers(path.keys, index, doppler_hz, rate_hz)


def _track_delay_s(scenario: Scenario, rate_hz: float) -> float:
    if scenario.track is None or not (course := scenario.track.delayed_course).distances_m.any():
        return 0.0
    delay_s = float(course.distances_m.max()) / SPEED_OF_LIGHT_M_S
    limits.check_track_delay(delay_s, scenario.inputs, rate_hz)
    limits.check_delay_speed(course.top_speed_m_s / SPEED_OF_LIGHT_M_S)
    limits.check_track_doppler(track_doppler_hz(scenario), rate_hz)
    return delay_s


def _played_bytes(scenario: Scenario, rate_hz: float) -> int:
    if scenario.imported is None:
        return 0
    snapshots = scenario.imported.snapshots()
    limits.check_longest_delay(float(snapshots.delays_s.max(initial=0)), rate_hz)
    return int(taps_of(snapshots, rate_hz).gains.nbytes)


def reckon(scenario: Scenario, rate_hz: float, seed: int) -> Cost:
    paths, rays, delay_s = 0, 0, 0.0
    for setting, stages in typical_settings(scenario, seed):
        paths += stages * len(setting.paths)
        rays += stages * len(setting.paths) * len(setting.rays.direct_pattern)
        delay_s = max(delay_s, longest_delay_s(setting))
        check_setting(setting, rate_hz)
    for stage in scenario.timeline or ():
        limits.check_doppler("max_doppler_hz", stage.max_doppler_hz or 0, rate_hz)
    if any(part.arrivals for part in (scenario, *(scenario.timeline or ()))):
        paths, rays = round(_SURE_SHARE * paths), round(_SURE_SHARE * rays)
    if scenario.radio:
        check_oscillators(scenario.radio, rate_hz)
    delay_s += _track_delay_s(scenario, rate_hz)
    return Cost(paths, rays, delay_s * rate_hz * scenario.inputs, _played_bytes(scenario, rate_hz))


def check_fits(costs: Iterable[Cost], channels: int = 1) -> None:
    """`costs` are those of one engine's links, and the job has so many engines."""
    costs = list(costs)
    limits.check_size(sum(cost.rays for cost in costs))
    needed = sum(cost.bytes for cost in costs)
    in_flight = _SAMPLE_BYTES * sum(cost.samples_in_flight for cost in costs)
    remedy = Notice("shorten_the_delays") if in_flight > needed / 4 else Notice("use_fewer_paths")
    check_memory(channels * needed, remedy)
