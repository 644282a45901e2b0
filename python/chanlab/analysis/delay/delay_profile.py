"""The averaged power delay profile: floor, paths and delay moments.

The profile is P[k] = mean |h[k]|^2 over the snapshots. With the channel's powers p at delays t,

    mean delay m = sum(p t) / sum(p),    RMS spread = sqrt(sum(p (t - m)^2) / sum(p)).

The sums run over the model's separate paths and over its dense part. The width of the sounder's
own pulse is not in them.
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
from ..summaries import DelayFigures, LinkSummary, PathSummary, WindowedMoments
from .channel_model import Description, describe, lags_above
from .cleaned_responses import CleanedResponses, Taps
from .model_order import MOST_PATHS
from .noise_floor import LEAST_MARGIN
from .resolution import least_spread, merged
from .tapered_profile import TaperedProfile
from .total_gain import gain_correction, total_gain

# Below this, the errors of radios and of interpolation pass for paths.
DEEPEST_THRESHOLD_DB = 50.0
FIRST_ARRIVAL_DB = 30.0  # Delays count from the first path that is within this of the strongest.
LEAST_RANGE_DB = 20.0  # with less, paths that shape the spread are lost in the noise

# Another code of the same length gives peaks under 20 dB over a floor that repeats.
_STRONGEST_INTERFERENCE = 100
_FEWEST_EMPTY_TAPS = 50  # Over so many empty taps, noise correlates by about 0.14.
_REPEATING_FLOOR = 0.6  # Another code correlates by nearly 1.
_CROWDED_SHARE = 0.6  # Paths over more of the period may have wrapped round.
_FEWEST_TAPS_TO_CROWD = 17  # One pulse could fill fewer.
_SILENCE = 1e-30  # the power that stands for none, so that ratios stay finite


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
    first_arrival: int = 0  # This is the number of the path from which delays count.
    estimator: str | None = None  # This names what the moments were taken of.
    windowed: WindowedMoments | None = None

    @property
    def first_lag(self) -> float:
        """The lag of the first arrival, from which delays count."""
        return float(self.path_lags[self.first_arrival])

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
            mean_excess_delay_s=Figure(
                "Mean excess delay", "s", self.mean_excess_delay_s, estimator=self.estimator
            ),
            rms_delay_spread_s=Figure(
                "RMS delay spread", "s", self.rms_delay_spread_s, estimator=self.estimator
            ),
            spread_floor_s=self.spread_floor_s,
            windowed=self.windowed,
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


def _noise_profile(
    averaged: AveragedResponses, sample_rate_hz: float, power: Array, floor: float
) -> DelayProfile:
    """Returns the profile of a link that shows no probe."""
    return DelayProfile(
        sample_rate_hz=sample_rate_hz,
        snapshots=averaged.snapshots,
        power=power,
        floor=floor,
        threshold=floor,
        path_lags=np.zeros(1),
        path_powers=np.full(1, floor),
        mean_excess_delay_s=0.0,
        rms_delay_spread_s=0.0,
        has_signal=False,
        warnings=(),
        total_gain=floor,
    )


def silent_profile(averaged: AveragedResponses, sample_rate_hz: float) -> DelayProfile:
    """Returns the profile of a receiver that gave only zeros, and so has not even a floor."""
    return _noise_profile(averaged, sample_rate_hz, averaged.mean_power, _SILENCE)


class _Paths(NamedTuple):
    lags: Array
    powers: Array
    threshold: float
    mean_lag: float
    spread: float
    estimator: str
    dense_lags: Array | None


def _paths(description: Description, noise: float, depth: float) -> _Paths:
    """Counts the paths down to `depth` times the strongest, or to the `noise`."""
    strongest = max(each.powers.max() for each in description.paths + description.dense)
    threshold = min(max(noise, depth * strongest), strongest)
    separate = [each for each in description.paths if each.powers[0] >= threshold]
    parts = separate + description.dense
    lags = np.concatenate([each.lags for each in parts])
    powers = np.concatenate([each.powers for each in parts])
    listed = np.flatnonzero(powers >= threshold)
    listed = listed[np.argsort(lags[listed])]
    weights = np.array([each.powers.sum() for each in parts])
    mean_lag, between = delay_moments(np.array([each.mean_lag for each in parts]), weights)
    within = np.average([each.variance for each in parts], weights=weights)
    covered = np.concatenate([each.covered_lags for each in parts])
    return _Paths(
        *merged(lags[listed], powers[listed], 0, MOST_PATHS),
        threshold=threshold,
        mean_lag=mean_lag,
        spread=float(np.sqrt(between**2 + within)),
        estimator=" and ".join(sorted({each.estimator for each in parts})),
        dense_lags=np.sort(covered) if description.dense else None,
    )


def _windowed_moments(
    tapered: TaperedProfile, lags: Array, first_lag: float, rate_hz: float
) -> WindowedMoments:
    """Takes the moments as ITU-R P.1407 does: of all above the threshold, with nothing undone."""
    mean_lag, spread = delay_moments(lags, tapered.less_floor_at(lags))
    return WindowedMoments(
        windowed_mean_delay_s=(mean_lag - first_lag) / rate_hz,
        windowed_delay_spread_s=spread / rate_hz,
        window_spread_s=tapered.window_spread / rate_hz,
        first_arrival_db=FIRST_ARRIVAL_DB,
    )


def _spread_floor(
    paths: _Paths, cleaned: CleanedResponses, tapered: TaperedProfile, calibrated: bool
) -> float:
    """Returns the least spread that can be told from none, in taps."""
    chip = float(np.mean(cleaned.pulse_spectrum**2))
    depth = tapered.threshold(from_db(-DEEPEST_THRESHOLD_DB)) / tapered.power.max()
    floor = least_spread(chip, cleaned.pulse.resolution, depth, calibrated)
    # What could not be told from one path cannot be told from no spread.
    return max(floor, paths.spread) if len(paths.lags) == 1 else floor


def short_range_warnings(power: Array, floor: float, remedy: str = "") -> list[Notice]:
    if (range_db := to_db(power.max() / floor)) >= LEAST_RANGE_DB:
        return []
    return [Notice("low_dynamic_range", range_db=range_db, remedy=remedy)]


def _warnings(cleaned: CleanedResponses, power: Array, paths: _Paths, noise: float) -> list[Notice]:
    warnings = [
        Notice(fault, ghost_db=to_db(ghosts.max() / power.max()))
        for fault, ghosts in cleaned.faults.items()
        if ghosts.max() > paths.threshold
    ]
    if _fills_the_period(paths.lags, power, paths.threshold + cleaned.floor):
        warnings.append(Notice("period_too_short"))
    remedy = "; raise the level, average more periods, or use a longer code"
    short_range = short_range_warnings(power, cleaned.floor, remedy)
    depth_db = to_db(paths.powers.max() / noise)
    if not short_range and depth_db < LEAST_RANGE_DB:
        warnings.append(Notice("shallow_threshold", depth_db=depth_db))
    return warnings + short_range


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
    tapered, floor, power = TaperedProfile.of(cleaned), cleaned.floor, averaged.mean_power
    if cleaned.taps.counted is not None:
        power = np.where(cleaned.taps.counted, power, floor)
    shows = tapered.power.max() > max(tapered.noise_level, LEAST_MARGIN * tapered.floor)
    if not shows or _is_interference(averaged, floor):
        return _noise_profile(averaged, sample_rate_hz, power, floor)

    depth = from_db(-(DEEPEST_THRESHOLD_DB if threshold_db is None else threshold_db))
    # Weaker paths than were asked for are fitted too, or they would pass for a misfit.
    fitted_depth = min(depth, from_db(-DEEPEST_THRESHOLD_DB))
    descriptions = describe(cleaned, tapered, fitted_depth, depth, has_filter=not calibrated)
    noise = tapered.noise_level - tapered.floor
    paths, *rivals = (_paths(each, noise, depth) for each in descriptions)
    spreads_s = [each.spread / sample_rate_hz for each in (paths, *rivals)]
    first = int(np.argmax(paths.powers >= paths.powers.max() * from_db(-FIRST_ARRIVAL_DB)))
    spread_floor = _spread_floor(paths, cleaned, tapered, calibrated)
    lags = lags_above(cleaned, tapered, tapered.threshold(depth))
    return DelayProfile(
        sample_rate_hz=sample_rate_hz,
        snapshots=averaged.snapshots,
        power=power,
        floor=floor,
        threshold=paths.threshold,
        path_lags=paths.lags,
        path_powers=paths.powers,
        mean_excess_delay_s=max(0.0, float(paths.mean_lag - paths.lags[first])) / sample_rate_hz,
        rms_delay_spread_s=spreads_s[0],
        has_signal=True,
        warnings=tuple(_warnings(cleaned, power, paths, noise)),
        total_gain=total_gain(cleaned, paths.lags) * gain_correction(cleaned, probe, paths.lags),
        spread_floor_s=spread_floor / sample_rate_hz,
        dense_lags=paths.dense_lags,
        tapered=tapered,
        spread_range_s=(min(spreads_s), max(spreads_s)),
        first_arrival=first,
        estimator=paths.estimator,
        windowed=_windowed_moments(tapered, lags, float(paths.lags[first]), sample_rate_hz),
    )
