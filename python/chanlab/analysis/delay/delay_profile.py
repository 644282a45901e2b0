"""The averaged power delay profile: floor, paths and delay moments.

The profile is P[k] = mean |h[k]|^2 over the snapshots. Where a few pulses are exactly the channel,
they are its paths, and with powers p at delays t,

    mean delay m = sum(p t) / sum(p),    RMS spread = sqrt(sum(p (t - m)^2) / sum(p)).

Otherwise the moments are those of the smooth profile. Either way the pulse's own width is not in
the spread, and the listed paths have about the moments that are given.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, from_db, squared, to_db
from ...base.delay_moments import delay_moments
from ...base.notices import Notice
from ...base.results import Figure
from ...probing.probes import Probe
from ..accumulate.averaging import AveragedResponses
from ..summaries import DelayFigures, LinkSummary, PathSummary
from .cleaned_responses import CleanedResponses, Filtered, Taps
from .noise_floor import LEAST_MARGIN
from .pulses import find_pulses
from .smooth_profile import SmoothProfile
from .tapered_profile import TaperedProfile, taper_weights
from .total_gain import total_gain

# Below this, the errors of radios and of interpolation pass for paths.
DEEPEST_THRESHOLD_DB = 50.0
LEAST_RANGE_DB = 20.0  # with less, paths that shape the spread are lost in the noise

# Another code of the same length gives peaks under 20 dB over a floor that repeats.
_STRONGEST_INTERFERENCE = 100
_FEWEST_EMPTY_TAPS = 50  # Over so many empty taps, noise correlates by about 0.14.
_REPEATING_FLOOR = 0.6  # Another code correlates by nearly 1.
_CROWDED_SHARE = 0.6  # Paths over more of the period may have wrapped round.
_FEWEST_TAPS_TO_CROWD = 17  # One pulse could fill fewer.
_SILENCE = 1e-30  # the power that stands for none, so that ratios stay finite
# Pulses are listed for a smooth profile if their spread is its own within a tenth, and a tenth of
# a chip.
_LIKE_SPREAD = 0.1

_FILTER_WIDTH = 0.3  # Ordinary filters spread a path by under this many chips.
_FILTER_WIDTH_TAPS = 1 / 3  # They may also reach a third of a sample.
_CALIBRATED_WIDTH = 0.1  # After a calibration, paths in step still merge.
# A spread s changes the pulse by s^2 / 2 times its second derivative, which is about 3 a chip
# squared. That change reaches a threshold of T times the peak at s = 0.8 T^(1/4).
_WIDTH_AT_NO_RANGE = 0.8


@dataclass(frozen=True)
class DelayProfile:
    sample_rate_hz: float
    snapshots: int
    power: Array
    floor: float  # 0 for a list of paths, which has no noise
    threshold: float
    path_lags: Array  # in taps, in order
    path_powers: Array
    mean_excess_delay_s: float
    rms_delay_spread_s: float
    has_signal: bool
    warnings: tuple[Notice, ...]
    total_gain: float
    spread_floor_s: float | None = None  # the least spread that can be told from none
    # Where the power lies, in taps, if the listed paths are only the peaks of a dense profile.
    dense_lags: Array | None = None
    tapered: TaperedProfile | None = None  # Another instrument's file and a tone have none.
    # The least and the greatest spread among the models that fit about equally well.
    spread_range_s: tuple[float, float] | None = None

    @property
    def first_lag(self) -> float:
        """The lag of the first arrival, from which delays count."""
        return float(self.path_lags[0])

    @property
    def delays_s(self) -> Array:
        """The delay of each tap after the first arrival."""
        return np.asarray((np.arange(len(self.power)) - self.first_lag) / self.sample_rate_hz)

    @property
    def strongest_lag(self) -> float:
        return float(self.path_lags[self.path_powers.argmax()])

    @property
    def snapshot_snr(self) -> float:
        """The power of all paths over the floor."""
        return self.total_gain / self.floor

    @property
    def is_under_floor(self) -> bool:
        return self.spread_floor_s is not None and self.rms_delay_spread_s <= self.spread_floor_s

    def summary(self) -> LinkSummary:
        if not self.has_signal:
            return LinkSummary(snapshots=self.snapshots, paths=[], warnings=[])
        strongest, no_floor = self.path_powers.max(), Notice("no_noise_floor")
        range_db = to_db(self.power.max() / self.floor) if self.floor else no_floor
        floor_db = to_db(self.floor) if self.floor else no_floor
        delay = DelayFigures(
            dynamic_range_db=Figure.of("Dynamic range", "dB", range_db),
            noise_floor_db=Figure.of("Noise floor", "dB", floor_db),
            threshold_db=float(to_db(strongest / self.threshold)),
            total_gain_db=Figure.of("Total gain", "dB", to_db(self.total_gain)),
            mean_excess_delay_s=Figure.of("Mean excess delay", "s", self.mean_excess_delay_s),
            rms_delay_spread_s=Figure.of("RMS delay spread", "s", self.rms_delay_spread_s),
            spread_floor_s=self.spread_floor_s,
        )
        paths = [
            PathSummary(
                delay_s=float((lag - self.first_lag) / self.sample_rate_hz),
                power_db=float(to_db(power / strongest)),
            )
            for lag, power in zip(self.path_lags, self.path_powers, strict=True)
        ]
        warnings = list(self.warnings)
        return LinkSummary(snapshots=self.snapshots, delay=delay, paths=paths, warnings=warnings)


def _is_interference(averaged: AveragedResponses, floor: float) -> bool:
    if averaged.mean_power.max() > _STRONGEST_INTERFERENCE * floor or len(averaged.kept) < 2:
        return False
    empty = averaged.kept[:, (averaged.mean_power < LEAST_MARGIN * floor) & (averaged.kept[0] != 0)]
    repeated = np.abs((empty[1:] * empty[:-1].conj()).sum(axis=1)).mean()
    energy = squared(empty).sum(axis=1).mean()
    return empty.shape[1] > _FEWEST_EMPTY_TAPS and bool(repeated > _REPEATING_FLOOR * energy)


def _fills_the_period(lags: Array, power: Array, threshold: float) -> bool:
    if np.ptp(lags) > _CROWDED_SHARE * len(power):
        return True
    return len(power) >= _FEWEST_TAPS_TO_CROWD and bool(np.mean(power > threshold) > _CROWDED_SHARE)


def silent_profile(averaged: AveragedResponses, sample_rate_hz: float) -> DelayProfile:
    """Returns the profile of a receiver that gave only zeros.

    It has neither a path nor a floor to measure.
    """
    return DelayProfile(
        sample_rate_hz=sample_rate_hz,
        snapshots=averaged.snapshots,
        power=averaged.mean_power,
        floor=_SILENCE,
        threshold=_SILENCE,
        path_lags=np.zeros(1),
        path_powers=np.full(1, _SILENCE),
        mean_excess_delay_s=0.0,
        rms_delay_spread_s=0.0,
        has_signal=False,
        warnings=(),
        total_gain=_SILENCE,
    )


class _Paths(NamedTuple):
    lags: Array
    powers: Array
    threshold: float
    mean_lag: float
    spread: float
    dense_lags: Array | None = None


def _paths(cleaned: CleanedResponses, tapered: Filtered, depth: float, calibrated: bool) -> _Paths:
    """Finds the paths down to `depth` times the peak, or to the noise."""
    peak, one_path = float(tapered.power.max()), cleaned.pulse.peak**2
    # Weaker paths than were asked for are fitted too, or they would pass for a misfit.
    deepest = min(depth, from_db(-DEEPEST_THRESHOLD_DB))
    level = max(tapered.noise_level, deepest * peak + tapered.floor)
    pulses = find_pulses(cleaned, tapered, level, calibrated)
    noise = tapered.floor / one_path
    powers = np.maximum(pulses.powers - noise, noise / 100)
    threshold = min(max(tapered.noise_level / one_path - noise, depth * powers.max()), powers.max())
    lags, powers = pulses.lags[powers >= threshold], powers[powers >= threshold]
    mean_lag, spread = delay_moments(lags, powers)
    if pulses.are_exact:
        return _Paths(lags, powers, threshold, mean_lag, spread)

    smooth = SmoothProfile.of(cleaned, depth)
    is_alike = abs(spread - smooth.spread) < _LIKE_SPREAD * (spread + cleaned.pulse.resolution)
    if pulses.are_paths and is_alike:
        turns = round((mean_lag - smooth.mean_lag) / cleaned.length)
        return _Paths(
            lags, powers, threshold, smooth.mean_lag + turns * cleaned.length, smooth.spread
        )
    lags, powers = smooth.paths(calibrated)
    threshold = min(smooth.threshold / smooth.power.max(), 1) * powers.max()
    lags, powers = lags[powers >= threshold], powers[powers >= threshold]
    return _Paths(lags, powers, threshold, smooth.mean_lag, smooth.spread, smooth.lags)


def _spread_floor(
    paths: _Paths, noise_level: float, cleaned: CleanedResponses, calibrated: bool
) -> float:
    """Returns the least spread that can be told from none, in taps.

    `noise_level` is against the peak.
    """
    chip, resolution = float(np.mean(cleaned.pulse_spectrum**2)), cleaned.pulse.resolution
    by_radios = max(_FILTER_WIDTH * chip, _FILTER_WIDTH_TAPS)
    by_range = (
        _WIDTH_AT_NO_RANGE * resolution * max(noise_level, from_db(-DEEPEST_THRESHOLD_DB)) ** 0.25
    )
    floor = float(np.hypot(_CALIBRATED_WIDTH * resolution if calibrated else by_radios, by_range))
    # What could not be told from one path cannot be told from no spread.
    return max(floor, paths.spread) if len(paths.lags) == 1 else floor


def short_range_warnings(power: Array, floor: float, remedy: str = "") -> list[Notice]:
    if (range_db := to_db(power.max() / floor)) >= LEAST_RANGE_DB:
        return []
    return [Notice("low_dynamic_range", range_db=range_db, remedy=remedy)]


def _warnings(cleaned: CleanedResponses, power: Array, paths: _Paths) -> list[Notice]:
    warnings = []
    if cleaned.ghosts.max() > paths.threshold:
        ghost_db = to_db(cleaned.ghosts.max() / power.max())
        warnings.append(Notice("amplifier_compression", ghost_db=ghost_db))
    if _fills_the_period(paths.lags, power, paths.threshold + cleaned.floor):
        warnings.append(Notice("period_too_short"))
    remedy = "; raise the level, average more periods, or use a longer code"
    return warnings + short_range_warnings(power, cleaned.floor, remedy)


def measure_profile(
    averaged: AveragedResponses,
    probe: Probe,
    sample_rate_hz: float,
    threshold_db: float | None = None,
    taps: Taps | None = None,
    shifts: Array | None = None,
    calibrated: bool = False,
) -> DelayProfile:
    """Paths count down to the noise, or to `threshold_db` below the peak if that is higher.

    `shifts` delay the kept responses onto one axis.
    """
    cleaned = CleanedResponses.of(averaged, probe, taps or Taps(), shifts)
    tapered, floor, power = cleaned.filtered(cleaned.taper), cleaned.floor, averaged.mean_power
    if cleaned.taps.counted is not None:
        power = np.where(cleaned.taps.counted, power, floor)
    peak = float(tapered.power.max())
    shows = peak > max(tapered.noise_level, LEAST_MARGIN * tapered.floor)
    depth = from_db(-(DEEPEST_THRESHOLD_DB if threshold_db is None else threshold_db))
    paths = _paths(cleaned, tapered, depth, calibrated)
    noise_level = (tapered.noise_level - tapered.floor) / peak
    spread_floor = _spread_floor(paths, noise_level, cleaned, calibrated)
    levels = cleaned.levels(taper_weights(cleaned.pulse_spectrum), 2)
    return DelayProfile(
        sample_rate_hz=sample_rate_hz,
        snapshots=averaged.snapshots,
        power=power,
        floor=floor,
        threshold=paths.threshold,
        path_lags=paths.lags,
        path_powers=paths.powers,
        mean_excess_delay_s=max(0.0, float(paths.mean_lag - paths.lags[0])) / sample_rate_hz,
        rms_delay_spread_s=paths.spread / sample_rate_hz,
        has_signal=shows and not _is_interference(averaged, floor),
        warnings=tuple(_warnings(cleaned, power, paths)),
        total_gain=total_gain(cleaned, paths.lags),
        spread_floor_s=spread_floor / sample_rate_hz,
        dense_lags=paths.dense_lags,
        tapered=TaperedProfile(levels.power, 2, levels.floor),
    )
