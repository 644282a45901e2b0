"""Frequency responses and Doppler spectra, from the paths' gains and delays at some instants.

Gains and delays have a row for each instant and a column for each path.
"""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Array, squared
from ...base.delay_moments import delay_moments
from ...scenario.settings import Setting

FREQUENCIES = 384
SEGMENT = 256  # So many instants give one spectrum.
STEPS_PER_CYCLE = 2.5  # A spectrum then ends a quarter beyond the highest frequency in it.
_BAND_TIMES_SPREAD = 6  # This shows about a dozen notches.
_MOST_RIPPLES = 32  # The farthest echo makes up to so many across the band.
_STILL_CYCLES = 1e-3  # A path that turns less at the band's edge counts as fixed in delay.


def rms_spread_s(delays_s: Array, powers: Array) -> float:
    return delay_moments(delays_s, powers)[1] if powers.any() else 0.0


def _telling_band_hz(delays_s: Array, powers: Array) -> float:
    """Returns a round band in which the notches are plain. A flat channel has no limit."""
    if (spread_s := rms_spread_s(delays_s, powers)) < 1e-13:
        return np.inf
    band_hz = min(_BAND_TIMES_SPREAD / spread_s, _MOST_RIPPLES / np.ptp(delays_s[powers > 0]))
    return float(f"{band_hz:.1g}")


def band_of_settings_hz(settings: Sequence[Setting]) -> float:
    """Returns the telling band of the stage with the most spread, with each slide at its end."""
    return min(
        _telling_band_hz(
            np.array([path.keys.delay_range_s[1] for path in setting.paths]),
            np.array([path.power for path in setting.paths]),
        )
        for setting in settings
    )


def band_frequencies_hz(band_hz: float) -> Array:
    return (np.arange(FREQUENCIES) - FREQUENCIES // 2) * (band_hz / FREQUENCIES)


def response_powers(gains: Array, delays_s: Array, frequencies_hz: Array) -> Array:
    """Returns |H(f)|², with H(f) = Σ g exp(-j 2π f τ), and a row for each instant."""
    heard = gains.any(axis=0)
    gains, delays_s = gains[:, heard].astype(np.complex64), delays_s[:, heard]
    delays_s = delays_s - delays_s[:, :1]  # A delay that all share changes only the phase.
    slides = np.ptp(delays_s, axis=0) * np.abs(frequencies_hz).max() > _STILL_CYCLES

    def turns(of_delays_s: Array) -> Array:
        radians = (np.outer(of_delays_s, frequencies_hz) % 1 * -2 * np.pi).astype(np.float32)
        return np.asarray(np.cos(radians) + np.complex64(1j) * np.sin(radians))

    # A product of matrices would wake BLAS's threads, which then spin on every core.
    response = np.einsum("ip,pf->if", gains[:, ~slides], turns(delays_s[0, ~slides]))
    for path in np.flatnonzero(slides):
        response += gains[:, path, None] * turns(delays_s[:, path])
    return squared(response)


def segment_spectra(gains: Array) -> Array:
    """Returns each path's power in SEGMENT bins, from the lowest shift up, by Hann's window.

    The bins add up to the path's mean power. Fewer instants than SEGMENT give a coarser spectrum.
    """
    window = np.hanning(len(gains) + 2)[1:-1, None]
    bins = np.fft.fftshift(np.fft.fft(gains * window, SEGMENT, axis=0), axes=0)
    return np.asarray(squared(bins) / (SEGMENT * np.sum(window**2)))


def resolution_hz(segment_s: float) -> float:
    """Returns how far to each side Hann's window spreads a steady ray."""
    return 2 / segment_s


def segment_shifts_hz(step_s: float) -> Array:
    return np.asarray(np.fft.fftshift(np.fft.fftfreq(SEGMENT, step_s)))


def first_steady_path(settings: Sequence[Setting]) -> int | None:
    """Returns the number of a path whose delay moves with a track alone."""
    paths = (placed.keys for setting in settings for placed in setting.paths)
    steady = (index for index, path in enumerate(paths) if not np.ptp(path.delay_range_s))
    return next(steady, None)


def without_track(gains: Array, track_delays_s: Array, carrier_hz: float) -> Array:
    """Undoes the turn of the carrier that goes with a track's changing delay."""
    cycles = carrier_hz * (track_delays_s - track_delays_s[0])
    return np.asarray(gains * np.exp(2j * np.pi * cycles)[:, None])
