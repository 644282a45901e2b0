"""Which delays and Doppler shifts are worth showing, and the power there, without sidelobes."""

from typing import NamedTuple

import numpy as np

from ..analysis.delay.delay_profile import DelayProfile
from ..analysis.delay.window import taper_weights
from ..analysis.doppler.spectrum import Spectra
from ..analysis.sounding import Link
from ..base.arrays import Array, bin_frequencies, squared

_PLAINLY_OVER = 2  # Noise now and then touches the threshold, but not twice that.
_MARGIN_SHARE = 0.3  # of the paths' span, which is left free behind them
_LEAST_MARGIN_TAPS = 20  # So many show the noise beside a lone path.
_FAINT_DOPPLER = 1e-3  # The axis holds every shift that is within 30 dB of the peak.
_DOPPLER_MARGIN = 1.5  # It shows that nothing lies beyond.
_FEWEST_DOPPLER_BINS = 8  # to either side, so that a still link looks like a line


class ProfileCurve(NamedTuple):
    """The profile as it is drawn: on the scale of the paths and the threshold, all round."""

    power: Array  # NaN where the link's paths cannot lie
    points_per_tap: int
    floor: float

    @classmethod
    def of(cls, profile: DelayProfile) -> "ProfileCurve":
        """The sounder's paths and threshold leave the noise out, and so does its curve."""
        if (tapered := profile.tapered) is None:
            return cls(profile.power, 1, profile.floor)
        power = np.where(tapered.power > 0, np.maximum(tapered.power - tapered.floor, 0), np.nan)
        return cls(power, tapered.points_per_tap, tapered.floor)

    def over(self, taps: Array) -> tuple[Array, Array]:
        """Returns the lags from the first of the taps to the last, and the power at each."""
        points = np.arange(taps[0] * self.points_per_tap, taps[-1] * self.points_per_tap + 1)
        return points / self.points_per_tap, self.power[points % len(self.power)]


class Scattering(NamedTuple):
    power: Array  # with a row for each shift, and a column for each tap; NaN if not followed
    shifts_hz: Array


def delays_of(profile: DelayProfile, lags: Array) -> Array:
    return np.asarray((lags - profile.first_lag) / profile.sample_rate_hz)


def _span_over_threshold(profile: DelayProfile, power: Array) -> tuple[int, int]:
    """Returns the first and the last tap of the paths and of other peaks, with their skirts."""
    length, lags = len(power), np.rint(profile.path_lags).astype(int)
    peaks = np.flatnonzero(power > _PLAINLY_OVER * profile.threshold)
    if profile.tapered:  # Each goes to the side of the paths that is nearer on the circle.
        start = (lags.min() + lags.max() - length) // 2
        peaks = (peaks - start) % length + start
    first, last = peaks.min(initial=lags.min()), peaks.max(initial=lags.max())
    is_over, onwards = power > profile.threshold, np.arange(length)
    first -= is_over[(first - onwards) % length].argmin()
    last += is_over[(last + onwards) % length].argmin()
    return int(first), int(last)


def shown_taps(profile: DelayProfile) -> Array:
    """Returns the taps of all that passes the threshold, and of a margin.

    Those of a sounding lie on a circle, and may pass either end. They end where the link's own do.
    """
    curve, length = ProfileCurve.of(profile), len(profile.power)
    first, last = _span_over_threshold(profile, curve.power[:: curve.points_per_tap])
    room = (length - 1 - last + first) * 2 / 3
    margin = min(max(_MARGIN_SHARE * (last - first), _LEAST_MARGIN_TAPS), max(room, 0))
    taps = np.arange(first - int(margin / 2), last + int(margin) + 1)[:length]
    if profile.tapered is None:
        return taps[(taps >= 0) & (taps < length)]
    # Where the taps were cut off, the cut itself makes a peak. The view ends at its foot.
    power = curve.over(taps)[1][:: curve.points_per_tap]
    return taps[_cut_off(power) : len(taps) - _cut_off(power[::-1])]


def _cut_off(power: Array) -> int:
    """Returns how many taps at the start do not count, or fall away from those that do not."""
    if np.isfinite(power[0]):
        return 0
    return int(np.argmax(power[1:] >= power[:-1]))


def shown_shifts(frequencies_hz: Array, power: Array) -> Array:
    """Returns which bins of a Doppler spectrum to show."""
    widest_hz = np.abs(frequencies_hz[power >= _FAINT_DOPPLER * power.max()]).max()
    bin_hz = frequencies_hz[1] - frequencies_hz[0]
    reach_hz = max(_DOPPLER_MARGIN * widest_hz, _FEWEST_DOPPLER_BINS * bin_hz)
    return np.asarray(np.abs(frequencies_hz) <= reach_hz)


class Taper:
    """Gives responses the tapered profile's pulse, so that one path is one peak."""

    def __init__(self, pulse_spectrum: Array) -> None:
        self._weights = taper_weights(pulse_spectrum)

    def power(self, responses: Array, taps: Array, later_by: float = 0.0) -> Array:
        """Returns the power of whole responses at these taps, or a part of a tap after them."""
        from scipy import fft  # Unlike NumPy 1's, it keeps single precision.

        length = len(self._weights)
        weights = self._weights * np.exp(2j * np.pi * bin_frequencies(length) * later_by)
        spectra = fft.fft(responses) * weights.astype(np.complex64)
        return squared(fft.ifft(spectra, overwrite_x=True)[..., taps % length])

    def matrix(self, known_taps: Array, taps: Array) -> Array:
        """Returns what takes rows of the known taps to tapered rows of the others."""
        kernel = np.fft.ifft(self._weights).astype(np.complex64)
        return np.asarray(kernel[(taps - known_taps[:, None]) % len(kernel)])


def cropped(spectra: Spectra) -> Scattering:
    shown = shown_shifts(spectra.frequencies_hz, spectra.power.sum(axis=1))
    return Scattering(spectra.power[shown], spectra.frequencies_hz[shown])


def scattering_of(link: Link, taps: Array) -> Scattering | None:
    """Returns None if the runs of snapshots are too short.

    A tap has no power unless it holds a path or its profile passes the threshold. The spectra
    would lift a code's sidelobes and a radio's ghosts out of the noise. Of a crowd of taps only the
    strongest are followed in time, and the others are NaN.
    """
    history, profile, paths = link.history, link.profile, link.motion.spectra
    curve, length = ProfileCurve.of(profile), len(profile.power)
    taps = taps % length
    counts = curve.power[taps * curve.points_per_tap] >= profile.threshold
    counts |= np.isin(taps, np.rint(profile.path_lags) % length)
    is_followed = counts & np.isin(taps, history.taps)
    tapering = Taper(link.pulse_spectrum).matrix(history.taps, taps[is_followed])
    spectra = link.motion.scattering_function(tapering) if is_followed.any() else None
    if paths is None or spectra is None:
        return None
    shown = shown_shifts(spectra.frequencies_hz, paths.power.sum(axis=1))
    power = np.tile(np.where(counts, np.nan, 0), (shown.sum(), 1))
    power[:, is_followed] = spectra.power[shown]
    return Scattering(power, spectra.frequencies_hz[shown])
