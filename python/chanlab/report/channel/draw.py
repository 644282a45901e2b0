"""One draw of a scenario on the engine, with the spans that suit its picture."""

import math
from typing import Any, NamedTuple

import numpy as np

from ... import _native
from ...base.arrays import Array, squared
from ...base.errors import refusal
from ...base.notices import Notice
from ...base.quantities import read_rate
from ...base.records import integer, list_of, number
from ...emulator.compile import limits
from ...emulator.compile.channel import channel_spec, choose_seed
from ...emulator.export import USUAL_RATE_HZ
from ...scenario.overrides import with_own_keys
from ...scenario.remarks import lasts_s, overrun_warnings, scenario_warnings
from ...scenario.schema import Scenario, files_played, holding_its_files, track_doppler_hz
from ...scenario.settings import is_frozen, settings_of
from . import gains as from_gains
from .pace import SHOWN_CYCLES, described_reach_hz, planned_s, reaches_hz

read_duration = number(1e-9, 1e7, "it is in seconds")
_read_link = list_of(integer(0, 1000), 2, 2)

_STILL_S = 1.0  # A channel that never changes is shown for this long.
_FLAT_BAND_HZ = 1e6  # One without echoes is shown over this band.
_FEWEST_SAMPLES = 100_000  # The engine counts whole samples, so the picture spans at least these.
_POINTS_PER_CYCLE = 100  # They find the depth of a fade down to about -30 dB.
_FEWEST_POINTS = 2000
_MOST_GAINS = 1 << 22  # The engine makes these in about a second.
_GAINS_AT_ONCE = 1 << 20
_SEGMENTS = 64  # Their mean has a standard deviation of about 0.5 dB in each bin.
_FEWEST_IN_SEGMENT = 16


class MeasuredSpectrum(NamedTuple):
    shifts_hz: Array
    powers: Array
    resolution_hz: float


class Draw:
    """Without a Doppler shift it fades at 1 Hz, so that its seconds are Doppler cycles."""

    def __init__(
        self,
        scenario: Scenario,
        duration_s: float | None,
        sample_rate_hz: float | None,
        seed: int | None,
        link: Any,
    ) -> None:
        self.scenario = scenario = holding_its_files(scenario)
        self.seed, self.link = choose_seed(seed), self._checked_link(link)
        self.given_rate_hz: float | None = None
        if sample_rate_hz is not None:
            self.given_rate_hz = read_rate(sample_rate_hz, "sample_rate_hz")
        given_s = None if duration_s is None else read_duration(duration_s, "duration_s")
        self._compile(given_s)
        self.warnings: list[Notice] = scenario_warnings(scenario, self.rate_hz)
        self.counts_cycles = is_frozen(scenario) and self.is_still and given_s is None
        if self.counts_cycles:
            self.scenario = with_own_keys(scenario, {"max_doppler_hz": 1.0})
            self._compile(None)
            self.warnings = [each for each in self.warnings if each.code != "frozen_channel"]
        self.warnings += overrun_warnings(scenario, self.duration_s)

    def _checked_link(self, link: Any) -> tuple[int, int]:
        sent, taken = _read_link(link, "link")
        inputs, outputs = self.scenario.inputs, self.scenario.outputs
        if sent >= inputs or taken >= outputs:
            raise refusal("no_such_port", sent=sent, taken=taken, inputs=inputs, outputs=outputs)
        return sent, taken

    def _engine_rate_hz(self, duration_s: float) -> float:
        """Only imported rays depend on the rate. For the rest, any within the limits will do."""
        if self.given_rate_hz or self.scenario.imported:
            return self.given_rate_hz or USUAL_RATE_HZ
        paths = [(path, each.max_doppler_hz or 0) for each in self.settings for path in each.paths]
        doppler_hz = max(max(described_reach_hz(path, hz), hz) for path, hz in paths)
        longest_s = max(path.keys.delay_range_s[1] for path, _ in paths)
        wanted_hz = max(
            _POINTS_PER_CYCLE * doppler_hz,
            4 * track_doppler_hz(self.scenario),
            _FEWEST_SAMPLES / min(duration_s or _STILL_S, _STILL_S),
        )
        return min(wanted_hz, 1e11, limits.LONGEST_DELAY_SAMPLES / (2 * longest_s or 1e-12))

    def _compile(self, given_s: float | None) -> None:
        self.settings = settings_of(self.scenario, self.seed)
        plan_s = planned_s(self.scenario, self.settings)
        self.rate_hz = self._engine_rate_hz(given_s or plan_s)
        spec = channel_spec(self.scenario, self.rate_hz, self.seed)
        self._engine = _native.Channel(spec)
        self._gains_per_instant = spec.inputs * spec.outputs * sum(len(x.paths) for x in spec.lines)
        self.reach_hz = float(reaches_hz(self.scenario, self.settings, spec, self.rate_hz).max())
        self.is_still = not (plan_s or self.reach_hz)
        cycles_s = float(f"{SHOWN_CYCLES / self.reach_hz:.1g}") if self.reach_hz else _STILL_S
        ends = self.is_played or lasts_s(self.scenario) or not self.reach_hz
        self.duration_s = given_s or (plan_s if plan_s and ends else max(plan_s, cycles_s))

    @property
    def is_played(self) -> bool:
        return bool(files_played(self.scenario))

    def instants(self, count: int) -> Array:
        """Returns up to so many samples, spread evenly over the picture's time."""
        last = max(1, round(self.duration_s * self.rate_hz))
        return np.asarray(np.unique(np.rint(np.linspace(0, last, count))), np.int64)

    def paths_at(self, samples: Array) -> tuple[Array, Array]:
        """Returns the gains of the chosen link, and the delays."""
        sent, taken = self.link
        gains = [self._engine.true_gains(part)[:, :, taken, sent] for part in self._parts(samples)]
        return np.concatenate(gains), self._engine.true_delays(samples) / self.rate_hz

    def _parts(self, samples: Array) -> list[Array]:
        parts = math.ceil(len(samples) * self._gains_per_instant / _GAINS_AT_ONCE)
        return np.array_split(samples, min(parts, len(samples)))

    def trace(self) -> tuple[Array, Array]:
        """Returns times, and the power gains at the band's centre, by time, output and input."""
        wanted = _POINTS_PER_CYCLE * self.reach_hz * self.duration_s
        affordable = _MOST_GAINS // self._gains_per_instant
        samples = self.instants(int(max(_FEWEST_POINTS, min(wanted, affordable))))
        sums = [self._engine.true_gains(part).sum(axis=1) for part in self._parts(samples)]
        return samples / self.rate_hz, squared(np.concatenate(sums))

    def measured_profile(self) -> tuple[Array, Array]:
        """Returns each tap's first delay, and its mean power over the picture's time."""
        gains, delays_s = self.paths_at(self.instants(_FEWEST_POINTS))
        return delays_s[0], squared(gains).mean(axis=0, dtype=float)

    def measured_spectrum(self) -> MeasuredSpectrum | None:
        """Returns that of all paths, apart from a track's shift, or None if the gains give none."""
        scenario, steady = self.scenario, from_gains.first_steady_path(self.settings)
        step = max(1, int(self.rate_hz / (from_gains.STEPS_PER_CYCLE * self.reach_hz)))
        length, last = from_gains.SEGMENT, _SEGMENTS * from_gains.SEGMENT * step
        if planned_s(scenario, self.settings):
            last = round(self.duration_s * self.rate_hz)
            step = max(1, min(step, last // _FEWEST_IN_SEGMENT))
            length = min(length, last // step)
        if length < _FEWEST_IN_SEGMENT or (scenario.track and steady is None):
            return None
        affordable = max(1, _MOST_GAINS // (length * self._gains_per_instant))
        starts = np.linspace(0, last - length * step, min(_SEGMENTS, affordable)).astype(np.int64)
        spectra = []
        for start in np.unique(starts):
            gains, delays_s = self.paths_at(start + step * np.arange(length))
            if scenario.track and scenario.carrier_hz:
                gains = from_gains.without_track(gains, delays_s[:, steady], scenario.carrier_hz)
            spectra.append(from_gains.segment_spectra(gains).sum(axis=1))
        step_s = step / self.rate_hz
        return MeasuredSpectrum(
            from_gains.segment_shifts_hz(step_s),
            np.mean(spectra, axis=0),
            from_gains.resolution_hz(length * step_s),
        )

    def band_hz(self) -> float:
        if self.given_rate_hz or self.scenario.imported:
            return self.rate_hz
        if self.is_played:
            delays_s, _ = self.measured_profile()
            spacing_s = np.median(np.diff(delays_s)) if len(delays_s) > 1 else 0
            return 1 / float(spacing_s) if spacing_s else _FLAT_BAND_HZ
        band_hz = from_gains.band_of_settings_hz(self.settings)
        return band_hz if np.isfinite(band_hz) else _FLAT_BAND_HZ
