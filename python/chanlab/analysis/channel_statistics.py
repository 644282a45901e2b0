"""The statistics that `chanlab analyze` gives, from a measurement of any origin."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, from_db, squared, to_db
from ..base.notices import Notice
from ..base.results import Figure
from ..probing.probes import tone_of
from .coherence import Correlation, of_profile, over_frequency, over_time
from .delay.delay_profile import DelayProfile
from .delay.frequency_response import band_bins
from .doppler.envelope_laws import rank_laws
from .doppler.k_factor import k_factor
from .doppler.local_mean import Fading
from .doppler.stationarity import stationary_steps
from .doppler.tap_series import TapSeries
from .intervals import Blocks
from .sounding import FEWEST_CYCLES, Link
from .statistics_summary import (
    ChannelStatistics,
    CoherenceTime,
    Crossings,
    FadingStatistics,
    Stationarity,
)
from .summaries import DopplerFigures
from .transfer import Transfer

DEFAULT_EXCESS_DB = 20.0  # It is one of the depths in common use.
DEFAULT_FADE_DB = -10.0  # A fade is usually counted from here.

_FEWEST_SAMPLES = 30  # fewer say nothing of a distribution
_CENTRE_POINTS = 64  # Taps of an unknown pulse are added up at so many frequencies.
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
    fading: Fading
    taps: TapSeries
    has_phases: bool  # that hold within each response
    blocks: Blocks
    doppler: tuple[Array, Array] | None  # frequencies and powers
    doppler_figures: DopplerFigures
    observed_s: float | None
    make_transfer: Callable[[], Transfer] | None  # if the band, and the pulse in it, are known
    is_of_a_tone: bool = False
    why_no_doppler: Notice | None = None
    withholds_fading: bool = False

    @classmethod
    def of_link(cls, link: Link) -> "Measurement":
        profile, motion, history = link.profile, link.motion, link.history
        strongest, fading = motion.powers.argmax(), motion.strongest_fading
        noise, is_tone = motion.noises[strongest], bool(tone_of(link.probe))
        clear = fading.clear_rows(motion.gains[:, strongest], noise)
        gain, noise_power = fading.steadied(motion.gains[:, strongest], noise)

        def make_transfer() -> Transfer:
            return Transfer.of_sounding(link.cleaned(), profile, band_bins((link.probe,)))

        return cls(
            profile=profile,
            delays_s=(profile.path_lags - profile.first_lag) / profile.sample_rate_hz,
            powers=profile.path_powers,
            gain=gain,
            runs=history.runs[clear] + np.cumsum(~clear)[clear],
            step_s=history.step_s,
            noise_power=noise_power,
            fading=fading,
            taps=motion.taps,
            has_phases=True,
            blocks=motion.blocks,
            doppler=None if link.why_no_doppler else motion.spectrum,
            doppler_figures=link.doppler_figures(),
            observed_s=profile.snapshots * history.step_s / history.snapshots_per_row,
            make_transfer=None if is_tone else make_transfer,
            is_of_a_tone=is_tone,
            why_no_doppler=link.why_no_doppler,
            withholds_fading=motion.only_drifts(FEWEST_CYCLES),
        )

    @functools.cached_property
    def transfer(self) -> Transfer | None:
        return self.make_transfer() if self.make_transfer else None

    def frequency_correlation(self) -> Correlation | Notice:
        """Returns the correlation against the separation in hertz, or why there is none."""
        if self.is_of_a_tone:
            return Notice("tone_has_no_band")
        if self.transfer:
            return over_frequency(self.transfer, self.blocks)
        profile, means = self.profile, self.blocks.means(squared(self.taps.rows))
        powers = np.tile(self.powers, (len(means), 1))
        powers[:, np.sort(np.argsort(self.powers)[-means.shape[1] :])] *= means / means[0]
        # Beyond half their rate, the correlation of taps only mirrors itself.
        widest_hz = profile.sample_rate_hz / 2
        return of_profile(self.delays_s, powers, profile.rms_delay_spread_s, widest_hz)

    def time_correlation(self) -> Correlation | Notice:
        """Returns the correlation against the lag in seconds, or why there is none."""
        spread = self.doppler_figures.doppler_spread_hz
        if spread.withheld:
            return spread.withheld
        assert self.step_s is not None
        return over_time(self.taps, self.step_s, spread.number, self.blocks)


def why_no_time(responses: int) -> Notice:
    """Returns why the figures that need a time axis are withheld, if there is none."""
    return Notice("one_response" if responses == 1 else "no_time_step")


def _fall_to(correlation: Correlation | Notice, level: float, label: str, unit: str) -> Figure:
    if isinstance(correlation, Notice):
        return Figure.of(label, unit, correlation)
    return correlation.fall_to(level, label, unit)


def _bandwidth_by_rule(profile: DelayProfile, spreads: int) -> Figure:
    """Returns the textbooks' 1 / (so many spreads)."""
    spread_s = profile.rms_delay_spread_s
    is_told = spread_s > 1e-15 and not (len(profile.path_lags) == 1 and profile.is_under_floor)
    by_rule = 1 / (spreads * spread_s) if is_told else Notice("no_spread")
    return Figure.of(f"  by 1 / ({spreads} spreads)", "Hz", by_rule)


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


def _stationarity(measurement: Measurement, step_s: float, coherence_s: float) -> Stationarity:
    observed_s, has_doppler = measurement.observed_s or 0.0, measurement.doppler is not None
    found = stationary_steps(measurement.taps, coherence_s / step_s, has_doppler)
    if found is None:
        return Stationarity.of(Notice("too_few_local_profiles"), observed_s)
    estimator = "scattering_function" if found.has_doppler else "delay_profile"
    return Stationarity.of(min(found.steps * step_s, observed_s), observed_s, estimator)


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
    window = measurement.fading.window
    means = len(gain) / window if window else 1
    return k_factor(label, squared(gain), measurement.noise_power, measurement.blocks, means)


def _at_single_frequencies(taps: TapSeries) -> tuple[Array, float]:
    """Returns the power against time at some frequencies, each over its mean, and its noise.

    The pulse of these taps is not known, so only the stronger half of the frequencies is used.
    """
    frequencies = np.arange(_CENTRE_POINTS) / _CENTRE_POINTS
    power = squared(taps.rows @ np.exp(-2j * np.pi * np.outer(taps.lags, frequencies)))
    means = power.mean(axis=0)
    is_used = means >= np.median(means)
    return power[:, is_used] / means[is_used], taps.noise * float(np.mean(1 / means[is_used]))


def narrowband_k_figure(measurement: Measurement) -> Figure:
    """Returns the direct ray over all the scatter, as a narrowband receiver would find it."""
    label, blocks, strongest = (
        "K factor, narrowband",
        measurement.blocks,
        k_factor_figure(measurement),
    )
    transfer, taps = measurement.transfer, measurement.taps
    if not measurement.has_phases:
        return Figure.of(label, "dB", Notice("no_phases_to_add"))
    if strongest.withheld and (measurement.withholds_fading or transfer is None):
        return replace(strongest, label=label)
    if transfer:
        # In a still channel, an echo can give the same fall to the band's edges as a filter.
        may_be_echo = blocks.cycles is None and not measurement.profile.is_under_floor
        power, noise = transfer.power() if may_be_echo else transfer.power_without_filters()
        estimator = "frequency_and_time"
    else:
        (power, noise), estimator = _at_single_frequencies(taps), "time"
    if power.size < _FEWEST_SAMPLES:
        return Figure.of(label, "dB", Notice("too_few_for_fading", fewest=_FEWEST_SAMPLES))
    local_mean = measurement.fading.local_mean
    local_mean = local_mean[np.arange(len(power)) * len(local_mean) // len(power)]
    is_clear = local_mean >= min(noise / power.mean(), 1)
    power = power[is_clear] / local_mean[is_clear, None]
    noise *= float(np.mean(1 / local_mean[is_clear]))
    if transfer and power.mean(axis=0).var() > power.var() / 2:
        # A channel that hardly moves repeats itself in time, and its scatter lies along the band.
        power, blocks = power.T, Blocks.of(power.shape[1], None)
    return replace(k_factor(label, power, noise, blocks), estimator=estimator)


def _coherence_time(measurement: Measurement) -> CoherenceTime:
    doppler = measurement.doppler_figures
    measured = _fall_to(measurement.time_correlation(), 0.5, "Coherence time at 0.5", "s")
    if max_hz := doppler.max_doppler_hz.value:
        return CoherenceTime.of(doppler.doppler_spread_hz, measured, _COHERENCE_TIME_RULE / max_hz)
    reason = doppler.max_doppler_hz.withheld or Notice("no_spread")
    return CoherenceTime.of(doppler.doppler_spread_hz, measured, reason)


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
    if not coherence_s and step_s and fading.rate:
        # A direct ray keeps the correlation above a half, and the level still fades.
        coherence_s = _COHERENCE_TIME_RULE * step_s / fading.rate
    mean_s = range_db = None
    if fading.window and step_s:
        mean_s, range_db = fading.window * step_s, float(np.ptp(to_db(fading.local_mean)))
    timeless = why_no_time(measurement.profile.snapshots)
    crossings, stationarity = (
        Crossings.of(timeless, timeless, fade_db),
        Stationarity.of(timeless, timeless),
    )
    if step_s:
        crossings = _crossing_figures(measurement, step_s, fade_db)
        stationarity = _stationarity(measurement, step_s, coherence_s)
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
    correlation = measurement.frequency_correlation()
    return ChannelStatistics(
        max_excess_delay_s=Figure.of("Maximum excess delay", "s", np.ptp(counted)),
        excess_db=excess_db,
        coherence_bandwidth_50_hz=_fall_to(correlation, 0.5, "Coherence bandwidth at 0.5", "Hz"),
        coherence_bandwidth_50_rule_hz=_bandwidth_by_rule(measurement.profile, 5),
        coherence_bandwidth_90_hz=_fall_to(correlation, 0.9, "Coherence bandwidth at 0.9", "Hz"),
        coherence_bandwidth_90_rule_hz=_bandwidth_by_rule(measurement.profile, 50),
        coherence=coherence,
        fading=_fading_statistics(measurement, coherence, fade_db),
        narrowband_k_factor_db=narrowband_k_figure(measurement),
    )
