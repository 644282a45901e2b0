"""The statistics that `chanlab analyze` gives, from a measurement of any origin.

The correlation over frequency is the Fourier transform of the delay profile, and that over time
is the transform of the Doppler spectrum: R(x) = |sum(p exp(-j 2 pi x place))| / sum(p).
Two local profiles a and b have the similarity 2 a.b / (a.a + b.b).
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, from_db, group_means, squared, to_db
from ..base.notices import Notice
from ..base.results import Figure, Reading
from .delay.delay_profile import DelayProfile
from .doppler.envelope_laws import k_factor_db, rank_laws
from .doppler.local_mean import Fading
from .doppler.spectrum import DopplerMoments
from .sounding import FEWEST_CYCLES, Link
from .statistics_summary import (
    ChannelStatistics,
    CoherenceTime,
    Crossings,
    FadingStatistics,
    Stationarity,
)

DEFAULT_EXCESS_DB = 20.0  # It is one of the depths in common use.
DEFAULT_FADE_DB = -10.0  # A fade is usually counted from here.

_FEWEST_SAMPLES = 30  # fewer say nothing of a distribution
_LEAST_SIMILARITY = 0.8  # A stationary channel stays well above this.
_COHERENCE_TIMES_PER_PROFILE = 80  # A profile this long has averaged its fading out.
_FEWEST_PROFILES = 3  # It takes this many to see a trend.
_MOST_TERMS = 2000  # the strongest; it bounds the work
# R(x) >= 1 - (2 pi x spread)^2 / 2, so it cannot fall to 0.9 before this many inverse spreads.
_EARLIEST_FALL = 0.05
_SEARCH_POINTS = 1500  # The grid then has steps of under 1%.
# The window itself decorrelates a spectrum's transform beyond an eighth of a segment.
_TRUSTED_SEGMENT_SHARE = 1 / 8
_COHERENCE_TIME_RULE = 0.423  # The textbooks give this over the maximum Doppler shift.
# Jakes fading gives two independent samples in a cycle of its maximum, which is 1.4 spreads.
_INDEPENDENT_PER_SPREAD_CYCLE = 2.8
_UPSAMPLING = 8  # Short fades fall between snapshots, so the gain is interpolated.
_FILTER_EDGE = 80  # The filter's ends are cut off.


@dataclass(frozen=True)
class Measurement:
    """What a sounding and an imported file have in common."""

    profile: DelayProfile
    delays_s: Array  # of all that counts as signal, after the first path
    powers: Array
    gain: Array  # of the strongest path, against time or position, over its local mean
    runs: Array
    step_s: float | None
    noise_power: float
    doppler: tuple[Array, Array] | None  # frequencies and powers
    local_profiles: tuple[Array, float] | None
    doppler_moments: DopplerMoments | None
    fading: Fading | None = None  # without it, the level is taken to hold
    why_no_doppler: Notice | None = None
    withholds_fading: bool = False

    @property
    def why_no_time(self) -> Notice:
        """Why the figures that need a time axis are withheld, if `step_s` is None."""
        return Notice("one_response" if self.profile.snapshots == 1 else "no_time_step")

    @classmethod
    def of_link(cls, link: Link) -> "Measurement":
        profile, motion, history = link.profile, link.motion, link.history
        strongest, fading = motion.powers.argmax(), motion.strongest_fading
        doppler = None
        if (spectra := motion.spectra) and not link.why_no_doppler:
            doppler = spectra.frequencies_hz, spectra.power.sum(axis=1)
        delays_s = (profile.path_lags - profile.first_lag) / profile.sample_rate_hz
        noise = motion.noises[strongest]
        clear = fading.clear_rows(motion.gains[:, strongest], noise)
        gain, noise_power = fading.steadied(motion.gains[:, strongest], noise)
        return cls(
            profile=profile,
            delays_s=delays_s,
            powers=profile.path_powers,
            gain=gain,
            runs=history.runs[clear] + np.cumsum(~clear)[clear],
            step_s=history.step_s,
            noise_power=noise_power,
            doppler=doppler,
            local_profiles=history.local_profiles,
            fading=fading,
            doppler_moments=motion.doppler() if doppler else None,
            why_no_doppler=link.why_no_doppler,
            withholds_fading=motion.only_drifts(FEWEST_CYCLES),
        )


def correlation(places: Array, powers: Array, separations: Array) -> Array:
    """Returns the correlation over frequency from a delay profile, or over time from a Doppler
    spectrum.
    """
    kept = np.argsort(powers)[-_MOST_TERMS:]
    turns = np.exp(-2j * np.pi * np.outer(separations, places[kept]))
    return np.asarray(np.abs(turns @ powers[kept]) / powers[kept].sum())


def _coherence(places: Array, powers: Array, level: float, spread: float, widest: float) -> Reading:
    """Finds where the correlation first falls to `level`, within `widest`."""
    if spread <= 0 or _EARLIEST_FALL / spread >= widest:
        return Notice("stays_coherent")
    separations = np.geomspace(_EARLIEST_FALL / spread, widest, _SEARCH_POINTS)
    values = correlation(places, powers, separations)
    below = np.flatnonzero(values < level)
    if not len(below):
        return Notice("stays_coherent")
    around = [below[0], max(below[0] - 1, 0)]
    return float(np.interp(level, values[around], separations[around]))


def _bandwidths(measurement: Measurement, level: float, spreads: int) -> tuple[Figure, Figure]:
    """Returns the measured coherence bandwidth, and the textbooks' 1 / (so many spreads)."""
    delays, powers, profile = measurement.delays_s, measurement.powers, measurement.profile
    spread_s = profile.rms_delay_spread_s
    measured = _coherence(delays, powers, level, spread_s, profile.sample_rate_hz)
    is_told = spread_s > 1e-15 and not (len(powers) == 1 and profile.is_under_floor)
    by_rule = 1 / (spreads * spread_s) if is_told else Notice("no_spread")
    return (
        Figure.of(f"Coherence bandwidth at {level}", "Hz", measured),
        Figure.of(f"  by 1 / ({spreads} spreads)", "Hz", by_rule),
    )


def _crossing_figures(measurement: Measurement, step_s: float, fade_db: float) -> Crossings:
    from scipy.signal import resample_poly

    level, fades, below, total = squared(measurement.gain).mean() * from_db(fade_db), 0, 0, 0
    for run in np.split(measurement.gain, np.flatnonzero(np.diff(measurement.runs)) + 1):
        if len(run) >= _FEWEST_SAMPLES:
            faded = squared(resample_poly(run, _UPSAMPLING, 1)[_FILTER_EDGE:-_FILTER_EDGE]) < level
            fades += int(np.count_nonzero(faded[1:] & ~faded[:-1]))
            below, total = below + int(faded.sum()), total + len(faded)
    if not total:
        reason = Notice("too_few_in_a_row")
        return Crossings.of(reason, reason, fade_db)
    duration = below * step_s / _UPSAMPLING / fades if fades else Notice("no_fades")
    return Crossings.of(fades / (total * step_s / _UPSAMPLING), duration, fade_db)


def _stationarity(profiles: Array, profile_s: float, coherence_s: float) -> Stationarity:
    """Returns the lag at which local profiles, each over many fades, stop being alike."""
    observed_s = len(profiles) * profile_s
    group = max(1, int(np.ceil(_COHERENCE_TIMES_PER_PROFILE * coherence_s / profile_s)))
    if len(profiles) < _FEWEST_PROFILES * group:
        return Stationarity.of(Notice("too_few_local_profiles"), observed_s)
    local = group_means(profiles, group)
    products = local @ local.T
    similarity = 2 * products / (products.diagonal()[:, None] + products.diagonal() + 1e-300)
    unlike = [
        lag for lag in range(1, len(local)) if similarity.diagonal(lag).mean() < _LEAST_SIMILARITY
    ]
    return Stationarity.of(unlike[0] * group * profile_s if unlike else observed_s, observed_s)


def statistics_warnings(measurement: Measurement) -> list[Notice]:
    if not measurement.withholds_fading:
        return []
    return [Notice("fading_too_slow")]


def k_factor_figure(measurement: Measurement) -> Figure:
    gain, label = measurement.gain, "K factor, strongest path"
    if measurement.withholds_fading:
        return Figure.of(label, "dB", Notice("fading_too_slow"))
    if measurement.profile.snapshots == 1:
        return Figure.of(label, "dB", Notice("one_response"))
    if len(gain) < _FEWEST_SAMPLES or not gain.any():
        return Figure.of(label, "dB", Notice("too_few_for_fading", fewest=_FEWEST_SAMPLES))
    return Figure.of(label, "dB", k_factor_db(squared(gain), measurement.noise_power))


def k_factor_of(measurement: Measurement) -> float | None:
    """Returns the K factor in dB. None if the measurement is too short to tell."""
    return k_factor_figure(measurement).value


def _coherence_time(measurement: Measurement) -> CoherenceTime:
    if reason := measurement.why_no_doppler:
        return CoherenceTime.of(reason, reason, reason)
    step_s, moments = measurement.step_s, measurement.doppler_moments
    if not (measurement.doppler and step_s and moments):
        reason = Notice("too_few_in_a_row") if step_s else measurement.why_no_time
        return CoherenceTime.of(reason, reason, reason)
    longest_s = len(measurement.doppler[0]) * step_s * _TRUSTED_SEGMENT_SHARE
    measured = _coherence(*measurement.doppler, 0.5, moments.spread_hz, longest_s)
    by_rule = _COHERENCE_TIME_RULE / moments.max_hz if moments.max_hz else Notice("no_spread")
    return CoherenceTime.of(moments.spread_hz, measured, by_rule)


def _fading_statistics(
    measurement: Measurement, coherence: CoherenceTime, fade_db: float
) -> FadingStatistics:
    k_db = k_factor_figure(measurement)
    if reason := k_db.withheld:
        return FadingStatistics(
            k_factor_db=k_db,
            envelope_fits=[],
            crossings=Crossings.of(reason, reason, fade_db),
            stationarity=Stationarity.of(reason, reason),
        )
    gain, step_s, fading = measurement.gain, measurement.step_s, measurement.fading
    independent, coherence_s = float(len(gain)), 0.0
    if step_s and (spread_hz := coherence.doppler_spread_hz.value) is not None:
        by_doppler = _INDEPENDENT_PER_SPREAD_CYCLE * spread_hz * step_s * len(gain)
        independent = min(independent, max(1.0, by_doppler))
        coherence_s = coherence.coherence_time_s.value or 0.0
    if not coherence_s and step_s and fading and fading.rate:
        # A direct ray keeps the correlation above a half, and the level still fades.
        coherence_s = _COHERENCE_TIME_RULE * step_s / fading.rate
    mean_s = range_db = None
    if fading and fading.window and step_s:
        mean_s, range_db = fading.window * step_s, float(np.ptp(to_db(fading.local_mean)))
    profiles, timeless = measurement.local_profiles, measurement.why_no_time
    crossings, stationarity = (
        Crossings.of(timeless, timeless, fade_db),
        Stationarity.of(timeless, timeless),
    )
    if step_s and profiles:
        crossings = _crossing_figures(measurement, step_s, fade_db)
        stationarity = _stationarity(*profiles, coherence_s)
    return FadingStatistics(
        local_mean_s=mean_s,
        local_mean_range_db=range_db,
        k_factor_db=k_db,
        envelope_fits=rank_laws(np.abs(gain).astype(float), independent),
        crossings=crossings,
        stationarity=stationarity,
    )


def channel_statistics(
    measurement: Measurement, excess_db: float, fade_db: float
) -> ChannelStatistics:
    powers, coherence = measurement.powers, _coherence_time(measurement)
    counted = measurement.delays_s[powers >= powers.max() / from_db(excess_db)]
    at_50, at_90 = _bandwidths(measurement, 0.5, 5), _bandwidths(measurement, 0.9, 50)
    return ChannelStatistics(
        max_excess_delay_s=Figure.of("Maximum excess delay", "s", np.ptp(counted)),
        excess_db=excess_db,
        coherence_bandwidth_50_hz=at_50[0],
        coherence_bandwidth_50_rule_hz=at_50[1],
        coherence_bandwidth_90_hz=at_90[0],
        coherence_bandwidth_90_rule_hz=at_90[1],
        coherence=coherence,
        fading=_fading_statistics(measurement, coherence, fade_db),
    )
