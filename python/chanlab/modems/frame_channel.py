"""The engine for a modem test: a new realisation for each frame."""

import math
from typing import NamedTuple

import numpy as np

from .. import _native
from ..base.arrays import SPEED_OF_LIGHT_M_S, Array, from_db, squared
from ..base.delay_moments import delay_moments
from ..emulator.compile.channel import channel_spec
from ..emulator.compile.distance import delay_spec
from ..scenario.interference.keys import Interferer
from ..scenario.motion import Range
from ..scenario.schema import Scenario, track_doppler_hz
from ..scenario.settings import settings_of

_CYCLES_PER_GAIN = 0.01  # straight lines between gains this close are off by -69 dB
_LONGEST_FADE_CYCLES = 0.25  # a longer stretch of errors is no rare event
_LONGEST_OVER_MEAN = 5  # Few exponential lengths are longer.
_ERRORS_PER_SYMBOL = 2  # one bad symbol spoils two differential decisions
_GUARD_SAMPLES = 256  # This covers the engine's latency and its interpolators.
_TRACK_POINTS = 5  # A track's delay is smooth enough for so few.


class BitCosts(NamedTuple):
    """What a modem spends on a bit, with its share of preambles and pilots."""

    energy: float  # at one input
    samples: float
    power: float  # This is the mean over a frame.


def draws_times(scenario: Scenario) -> bool:
    """Tells whether each frame meets a random time of a file, so that all of it counts."""
    return scenario.imported is not None and scenario.track is None


def _hit_s(interferer: Interferer) -> float:
    """Returns how long it may spoil bits in a row, if it comes and goes."""
    on_s = (interferer.on_s or 0) * (_LONGEST_OVER_MEAN if interferer.random else 1)
    return max(on_s, interferer.impulse_s or 0)


class FrameChannel:
    """Delays count in samples, without the engine's latency.

    A receiver is given each frame as it arrives. So of a track's delay, a frame keeps only what
    changes while it lasts.
    """

    def __init__(self, scenario: Scenario, sample_rate_hz: float, seed: int) -> None:
        self._spec, self._rate_hz = channel_spec(scenario, sample_rate_hz, seed), sample_rate_hz
        self._course = scenario.track.course if scenario.track else None
        self._spec.common_delay = _native.ChannelSpec().common_delay
        self._engine = _native.Channel(self._spec)
        self.slide = self._course.top_speed_m_s / SPEED_OF_LIGHT_M_S if self._course else 0.0
        self._shift = track_doppler_hz(scenario) / sample_rate_hz
        interferers = scenario.interference or ()
        self._longest_hit = sample_rate_hz * max(map(_hit_s, interferers), default=0)
        self._plays_capture = any(each.kind == "recording" for each in interferers)
        self._has_shadowing = any(each.shadowing for each in settings_of(scenario, seed))
        paths = [path for line in self._spec.lines for path in line.paths]
        self.longest_delay = self._longest_path = 1 + int(
            max(path.delay + max(path.extra_delay.values, default=0) for path in paths)
        )
        self.fastest = max(1e-12, *(path.highest_frequency for path in paths))
        first = self._spec.lines[0].paths
        powers = np.array([path.scatter_amplitude**2 + abs(path.direct) ** 2 for path in first])
        file_s = scenario.imported.snapshots().last_s if scenario.imported else 0
        self._drawn_from = round(file_s * sample_rate_hz) * draws_times(scenario)
        if scenario.replay or scenario.imported:
            step = file_s * sample_rate_hz / 999 if scenario.imported else 1 / self.fastest
            times = (np.arange(1000) * step).astype(np.int64)
            powers = squared(self._engine.true_gains(times)).sum(axis=(0, 2, 3), dtype=float)
        delays = np.array([path.delay for path in first])
        self.mean_delay = self._mean_path = float(np.average(delays, weights=powers + 1e-300))
        self._delay_spread = delay_moments(delays, powers + 1e-300)[1]

    def largest_burst(self, frame_bits: int, samples_per_bit: float, ebn0_db: float) -> float:
        """Returns how many errors one fade may bring to a modem that decides each bit by itself.

        Errors come while the amplitude is under that of the noise and the echoes, `depth`. A
        Rayleigh fade to there lasts 0.4 `depth` Doppler cycles on average, and few last five
        times that. A burst of interference counts as a fade of its length.
        """
        paths = [path for line in self._spec.lines for path in line.paths]
        if self._has_shadowing:
            fade_bits = float(frame_bits)
        elif any(path.scatter_amplitude for path in paths):
            depth = math.hypot(from_db(-ebn0_db / 2), self._delay_spread / samples_per_bit)
            cycles = min(_LONGEST_FADE_CYCLES, 5 * 0.4 * depth)
            fade_bits = min(frame_bits, cycles / (self.fastest * samples_per_bit))
        else:
            fade_bits = 0
        # Interference goes on from frame to frame. Of a recording's bursts nothing is known.
        hit_bits = max(
            self._longest_hit / samples_per_bit, frame_bits if self._plays_capture else 0
        )
        return max(_ERRORS_PER_SYMBOL, fade_bits / 2, hit_bits / 2)

    def _follow_track(self, course: Range, first_sample: int, samples: int) -> None:
        margin = _GUARD_SAMPLES + 4 * self._longest_path
        times = first_sample + np.linspace(0, samples + margin, _TRACK_POINTS)
        part = course.at(times / self._rate_hz)
        part = part._replace(distances_m=part.distances_m - part.distances_m.min())
        self._spec.common_delay = delay_spec(part, self._rate_hz)
        delays = self._spec.common_delay.values
        self.longest_delay = self._longest_path + math.ceil(max(delays))
        self.mean_delay = self._mean_path + float(np.mean(delays))

    def begin_frame(self, seed: int, first_sample: int, samples: int) -> None:
        """Fading and noise are drawn anew, while timelines and motion carry on."""
        if self._drawn_from:
            first_sample = seed % max(1, self._drawn_from - samples)
        if self._course and not self._course.is_fixed:
            self._follow_track(self._course, first_sample, samples)
        self._spec.seed, self._spec.first_sample = seed, first_sample
        self._engine = _native.Channel(self._spec)

    def process(self, sent: Array) -> Array:
        """Returns a row for each output, aligned with the input and longer by the echoes."""
        rows, late = np.atleast_2d(sent), _native.LATENCY_SAMPLES
        length = late + rows.shape[1] + self.longest_delay
        padded = np.zeros((len(rows), length + length // 900 + 4), np.complex64)  # for any clock
        padded[:, : rows.shape[1]] = rows
        return self._engine.process(padded)[:, late:length]

    def truth(self, first: float, last: float) -> tuple[Array, Array, Array]:
        """Returns times close enough to interpolate, delays by time and path, and gains also by
        output.
        """
        count = 2 + int((last - first) * min(1, (self.fastest + self._shift) / _CYCLES_PER_GAIN))
        times = np.linspace(first, last + 1, count).astype(np.int64)
        return times, self._engine.true_delays(times), self._engine.true_gains(times)[..., 0]
