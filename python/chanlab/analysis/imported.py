"""Delay profiles of responses whose pulse is not known well enough to fit paths."""

import numpy as np

from ..base.arrays import Array, from_db, group_means, squared
from ..base.delay_moments import delay_moments
from ..base.errors import InputError
from .channel_statistics import Measurement
from .delay_profile import DelayProfile, short_range_warnings
from .doppler import above_noise, doppler_spectra, moments
from .local_mean import Fading, fading_of
from .noise_floor import noise_floor, noise_margin
from .path_fit import MOST_PATHS
from .tap_history import LOCAL_PROFILES, MOST_COLUMNS

DEFAULT_THRESHOLD_DB = 30.0  # an unknown pulse's sidelobes may lie just below this
_FEWEST_TAPS_FOR_FLOOR = 32  # a list of a few paths has no empty taps, and so no floor to show
_UNEVEN_STEP = 0.05  # an axis printed with few digits is still even within this


def even_step(axis: Array, unit: str) -> float:
    steps = np.diff(axis)
    step = float(steps.mean())
    if step <= 0 or np.abs(steps - step).max() > _UNEVEN_STEP * step:
        raise InputError(
            f"the steps run from {steps.min():g} to {steps.max():g} {unit}; give even, rising ones"
        )
    return step


def responses_of_sweeps(sweeps: Array, frequencies_hz: Array) -> tuple[Array, float, float]:
    """Through a Hann window. Returns them, their tap spacing, and the window's own spread."""
    count = len(frequencies_hz)
    window = np.sin(np.pi * (np.arange(count) + 0.5) / count) ** 2
    step_hz = even_step(frequencies_hz, "Hz")
    responses = np.fft.ifft(sweeps * window, 2 * count) * (2 * count / window.sum())
    return responses, 1 / (2 * count * step_hz), 1 / (np.sqrt(3) * count * step_hz)


def along_delay(values: Array) -> bool:
    """Whether its rows are responses: power varies far more along delay than along time."""

    def unevenness(power: Array) -> float:
        return float(power.mean() / (np.median(power) + 1e-12 * power.mean()))

    power = squared(values)
    return len(values) == 1 or (
        values.shape[1] > 1 and unevenness(power.mean(axis=0)) >= unevenness(power.mean(axis=1))
    )


def _profile(
    responses: Array, tap_s: float, pulse_s: float, threshold_db: float
) -> tuple[DelayProfile, Array, Array]:
    power = squared(responses).mean(axis=0)
    floor = noise_floor(power, len(responses))
    is_bare = len(power) < _FEWEST_TAPS_FOR_FLOOR
    noise = 0 if is_bare else floor * noise_margin(len(responses), len(power))
    threshold = min(max(noise, power.max() / from_db(threshold_db)), power.max())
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
    )
    return profile, taps, powers


def measure_responses(
    responses: Array, tap_s: float, pulse_s: float, step_s: float | None, threshold_db: float | None
) -> Measurement:
    """`pulse_s` is the RMS width to take out, and `step_s` the time between rows."""
    profile, taps, powers = _profile(
        responses, tap_s, pulse_s, threshold_db or DEFAULT_THRESHOLD_DB
    )
    strong = responses[:, taps[np.argsort(powers)[-MOST_COLUMNS:]]]
    runs, doppler = np.zeros(len(responses), int), None
    if step_s and (spectra := doppler_spectra(strong, runs, step_s)):
        doppler = spectra.frequencies_hz, above_noise(spectra.power.sum(axis=1), spectra.averages)
    group = -(-len(strong) // LOCAL_PROFILES)
    local = group_means(squared(strong), group)
    gain = strong[:, -1]
    noise_power = profile.floor * (len(profile.power) >= _FEWEST_TAPS_FOR_FLOOR)
    fading = fading_of(squared(gain), runs, runs) if step_s else Fading(np.ones(len(gain)), None)
    clear = fading.clear_rows(gain, noise_power)
    gain, noise_power = fading.steadied(gain, noise_power)
    return Measurement(
        profile=profile,
        delays_s=(taps - profile.path_lags[0]) * tap_s,
        powers=powers,
        gain=gain,
        runs=np.cumsum(~clear)[clear],
        step_s=step_s,
        noise_power=noise_power,
        doppler=doppler,
        local_profiles=(local, group * step_s) if step_s else None,
        doppler_moments=moments(*doppler) if doppler else None,
        fading=fading,
    )
