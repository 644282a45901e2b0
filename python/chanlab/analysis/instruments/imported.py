"""Delay profiles and statistics of the responses that other instruments measured."""

import dataclasses
import functools
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, from_db, squared, to_db
from ...base.delay_moments import delay_moments
from ...base.notices import Notice
from ..accumulate.averaging import MOST_KEPT
from ..accumulate.tap_history import MOST_COLUMNS
from ..channel_statistics import Measurement, why_no_time
from ..delay.delay_profile import DelayProfile, short_range_warnings
from ..delay.noise_floor import noise_floor, noise_margin
from ..delay.pulse import Pulse
from ..doppler.local_mean import Fading, fading_of
from ..doppler.spectrum import channel_spectrum, doppler_spectra, moments
from ..doppler.tap_series import TapSeries
from ..intervals import Blocks
from ..summaries import DopplerFigures, WindowedMoments
from ..transfer import Transfer
from .pulse_fit import MOST_PATHS, PathFit, fit_paths
from .sweeps import SweepResponses

DEFAULT_THRESHOLD_DB = 30.0  # an unknown pulse's sidelobes may lie just below this
FEWEST_TAPS_FOR_FLOOR = 32  # a list of a few paths has no empty taps, and so no floor to show
_FEW_PATHS = 12  # A sweep that needs more pulses is taken as dense.
_MOST_ROWS_TO_FIT = 128  # This bounds the work.
_LIST_GRID_TAPS = 1000
_FEWEST_ROWS_TO_COMPARE = 30  # Fewer rows may agree by chance.
_LEAST_COMMON_DB = 0.5  # A steadier level hardly changes K.
_TOGETHER = 0.9  # Paths that fade apart never correlate so well.
_TAPS_PER_VALUE = 3  # that are independent, in a windowed sweep


class Signal(NamedTuple):
    """What counts in a set of responses."""

    profile: DelayProfile
    lags: Array  # in taps
    powers: Array
    gains: Array  # a row for each response, and a column for each lag
    noise_power: float
    responses: Array | None = None  # on all of the profile's taps, unless it is a list of paths


def along_delay(values: Array) -> bool:
    """Tells whether its rows are responses: power varies far more along delay than along time."""

    def unevenness(power: Array) -> float:
        return float(power.mean() / (np.median(power) + 1e-12 * power.mean()))

    power = squared(values)
    return len(values) == 1 or (
        values.shape[1] > 1 and unevenness(power.mean(axis=0)) >= unevenness(power.mean(axis=1))
    )


def floor_and_threshold(power: Array, rows: int, threshold_db: float | None) -> tuple[float, float]:
    floor = noise_floor(power, rows)
    margin = noise_margin(rows, len(power))
    # A floor from few values may read low, which lets noise through more often.
    margin *= 1 + margin / (2 * rows * len(power) / _TAPS_PER_VALUE)
    noise = floor * margin if len(power) >= FEWEST_TAPS_FOR_FLOOR else 0
    deepest = power.max() / from_db(threshold_db or DEFAULT_THRESHOLD_DB)
    return floor, min(max(noise, deepest), power.max())


def signal_in_taps(
    responses: Array, tap_s: float, threshold_db: float | None, pulse_s: float = 0.0
) -> Signal:
    """Measures responses on even taps, whose paths are the peaks.

    `pulse_s` is an RMS width to take out of the spread.
    """
    power = squared(responses).mean(axis=0)
    floor, threshold = floor_and_threshold(power, len(responses), threshold_db)
    is_bare = len(power) < FEWEST_TAPS_FOR_FLOOR
    taps = np.flatnonzero(power >= threshold)
    powers = power[taps] - (0 if is_bare else min(floor, threshold / 2))
    mean, spread = delay_moments(taps * tap_s, powers)

    is_peak = is_bare | ((power >= np.roll(power, 1)) & (power > np.roll(power, -1)))
    peaks = taps[is_peak[taps]] if is_peak[taps].any() else taps[:1]
    peaks = np.union1d(peaks[:1], peaks[np.argsort(power[peaks])[-MOST_PATHS:]])
    profile = DelayProfile(
        sample_rate_hz=1 / tap_s,
        snapshots=len(responses),
        power=power,
        floor=floor,
        threshold=threshold,
        path_lags=peaks.astype(float),
        path_powers=power[peaks],
        mean_excess_delay_s=max(0.0, mean - float(peaks[0]) * tap_s),
        rms_delay_spread_s=float(np.sqrt(max(spread**2 - pulse_s**2, 0))),
        has_signal=True,
        warnings=() if is_bare else tuple(short_range_warnings(power, floor)),
        total_gain=float(powers.sum()),
        estimator="profile",
        windowed=WindowedMoments(
            windowed_mean_delay_s=mean - float(peaks[0]) * tap_s,
            windowed_delay_spread_s=spread,
            window_spread_s=pulse_s or None,
            first_arrival_db=float(to_db(power.max() / threshold)),
        ),
    )
    return Signal(profile, taps, powers, responses[:, taps], 0 if is_bare else floor, responses)


def _with_paths(profile: DelayProfile, lags: Array, powers: Array) -> DelayProfile:
    mean, spread = delay_moments((lags - lags[0]) / profile.sample_rate_hz, powers)
    if windowed := profile.windowed:
        earlier_s = (profile.first_lag - lags[0]) / profile.sample_rate_hz
        mean_s = float(windowed.windowed_mean_delay_s + earlier_s)
        windowed = dataclasses.replace(windowed, windowed_mean_delay_s=mean_s)
    return dataclasses.replace(
        profile,
        path_lags=lags,
        path_powers=powers,
        mean_excess_delay_s=mean,
        rms_delay_spread_s=spread,
        estimator="paths",
        windowed=windowed,
    )


def signal_in_sweeps(swept: SweepResponses, threshold_db: float | None) -> Signal:
    """Paths within a pulse of each other interfere, which would bend a profile's moments."""
    dense = signal_in_taps(swept.responses, swept.tap_s, threshold_db, swept.pulse_s)
    pulse, threshold = Pulse(swept.pulse_spectrum), dense.profile.threshold

    def has_too_many(fit: PathFit) -> bool:
        return len(fit.lags) > _FEW_PATHS

    if len(dense.profile.path_lags) > _FEW_PATHS:
        return dense
    rows = swept.responses[:: -(-len(swept.responses) // _MOST_ROWS_TO_FIT)]
    fit, left_over = fit_paths(rows, pulse, threshold, has_too_many)
    if has_too_many(fit) or left_over.max() >= threshold:
        return dense
    lags = np.sort(fit.lags)
    shapes, _ = pulse.at(np.arange(pulse.period)[:, None] - lags)
    gains = swept.responses @ np.linalg.pinv(shapes).T
    powers = squared(gains).mean(axis=0)
    profile = _with_paths(dense.profile, lags, powers)
    return Signal(profile, lags, powers, gains, dense.noise_power, swept.responses)


def signal_in_list(gains: Array, delays_s: Array, threshold_db: float | None) -> Signal:
    """Measures a list of paths at rising delays.

    They hold no noise, so by default all of them count.
    """
    powers = squared(gains).mean(axis=0)
    threshold = powers.max() / from_db(threshold_db) if threshold_db else powers[powers > 0].min()
    kept = powers >= threshold
    tap_s = (float(np.ptp(delays_s)) or 1e-9) / _LIST_GRID_TAPS
    lags, powers = (delays_s[kept] - delays_s[0]) / tap_s, powers[kept]
    bare = DelayProfile(
        sample_rate_hz=1 / tap_s,
        snapshots=len(gains),
        power=np.bincount(np.rint(lags).astype(int), powers, _LIST_GRID_TAPS + 1),
        floor=0.0,
        threshold=threshold,
        path_lags=lags,
        path_powers=powers,
        mean_excess_delay_s=0,
        rms_delay_spread_s=0,
        has_signal=True,
        warnings=(),
        total_gain=float(powers.sum()),
    )
    return Signal(_with_paths(bare, lags, powers), lags, powers, gains[:, kept], 0)


def common_gain_warnings(signal: Signal) -> list[Notice]:
    """Paths fade apart, so a level that they share is a receiver's gain or a shadow."""
    if len(signal.profile.path_lags) < 2 or len(signal.gains) < _FEWEST_ROWS_TO_COMPARE:
        return []
    strongest = signal.profile.path_lags[np.argsort(signal.profile.path_powers)[-2:]]
    levels_db = to_db(squared(signal.gains[:, np.searchsorted(signal.lags, strongest)])).T
    if levels_db.std(axis=1).min() < _LEAST_COMMON_DB or np.corrcoef(levels_db)[0, 1] < _TOGETHER:
        return []
    return [Notice("common_gain_changes", deviation_db=levels_db[1].std())]


def _doppler(
    taps: TapSeries, step_s: float | None, blocks: Blocks
) -> tuple[tuple[Array, Array] | None, DopplerFigures]:
    if not step_s:
        return None, DopplerFigures.of(why_no_time(len(taps.rows)))
    if not (spectra := doppler_spectra(taps.rows, taps.runs, step_s)):
        return None, DopplerFigures.of(Notice("too_few_in_a_row"))
    power = channel_spectrum(spectra.power.sum(axis=1), spectra.averages).power
    found = moments(spectra.frequencies_hz, power)
    figures = DopplerFigures.of(found, taps.spread_interval(found, step_s, blocks))
    return (spectra.frequencies_hz, power), figures


def measure_signal(
    signal: Signal,
    runs: Array,
    step_s: float | None,
    keeps_phase: bool,
    swept: SweepResponses | None,
) -> Measurement:
    """`step_s` is the time between rows, within each of their `runs`."""
    profile, count = signal.profile, len(signal.gains)
    strong = np.sort(np.argsort(signal.powers)[-MOST_COLUMNS:])
    rows, noise = signal.gains[:, strong].astype(complex), signal.noise_power * len(strong)
    taps = TapSeries(signal.lags[strong], rows, runs, np.arange(count) + runs, noise)
    gain = rows[:, signal.powers[strong].argmax()]
    # Without a time axis the rows may still be in order, and so fade together.
    fading = fading_of(squared(gain), runs, np.zeros_like(runs))
    blocks = Blocks.of(count, fading.cycles or None)
    if not step_s:
        fading = Fading(np.ones(count), None)
    why_no_doppler = Notice("phases_lost") if step_s and not keeps_phase else None
    if why_no_doppler:
        doppler, doppler_figures = None, DopplerFigures.of(why_no_doppler)
    else:
        doppler, doppler_figures = _doppler(taps, step_s, blocks)
    make_transfer = None
    if swept:
        kept = swept.responses[:: -(-count // MOST_KEPT)]
        make_transfer = functools.partial(Transfer.of_sweeps, kept, swept.pulse_spectrum, profile)
    clear = fading.clear_rows(gain, signal.noise_power)
    gain, noise_power = fading.steadied(gain, signal.noise_power)
    return Measurement(
        profile=profile,
        delays_s=(signal.lags - profile.first_lag) / profile.sample_rate_hz,
        powers=signal.powers,
        gain=gain,
        runs=(runs + np.cumsum(~clear))[clear],
        step_s=step_s,
        noise_power=noise_power,
        fading=fading,
        taps=taps,
        has_phases=np.iscomplexobj(signal.gains) or signal.gains.min() < 0,
        blocks=blocks,
        doppler=doppler,
        doppler_figures=doppler_figures,
        observed_s=count * step_s if step_s else None,
        make_transfer=make_transfer,
        why_no_doppler=why_no_doppler,
    )
