"""The delay profile of any channel, however dense, through a Hann window over the probe's band.

The window's pulse has almost no tails, and variances add under convolution. So with P(t) the mean
power less the floor, over all that stands above the threshold and 1.5 chips around it,

    mean delay m = sum(P t) / sum(P),    spread^2 = sum(P (t - m)^2) / sum(P) - the pulse's own.

P is band-limited, so this does not depend on where the samples fall.

To list the profile, paths are placed one at a time where it rises most above all that those so far
could account for, through the window and a radio's filter. They then share its power.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....analysis.delay.cleaned_responses import CleanedResponses
from ....analysis.instruments.pulse_fit import MOST_PATHS
from ....base.arrays import Array, bin_frequencies, from_db, squared, widened
from ....base.delay_moments import delay_moments
from .distortion import leftover_bound

_BAND_EDGE = 1e-3  # The band ends where the probe is 30 dB down.
_HIGHEST_FREQUENCY = 0.44  # No radio or interpolator delays truly beyond this.
_SURELY_IN_BAND = (0.1, 0.9)  # shares of the power; a hole between them is no edge
_POINTS_PER_CHIP = 4  # The windowed profile is smooth at this spacing.
_WIDENING_CHIPS = 1.5  # A path's skirt reaches this far.
_NO_POWER = 1e-100  # its square must not round to zero

# What one path may reach, in dB against the distance x from it, in units of 1 / bandwidth. The
# main lobe is -5.9 x^2 and the sidelobes are -9 - 60 log10(x). Both get room for a filter's droop.
_LOBE_DB = -4.0
_SIDELOBE_DB = -4.0
_SIDELOBE_SLOPE_DB = -60
_FIRST_SIDELOBE = 2.3
_HEADROOM_DB = 1.0  # the peak may lie between two points
_RINGING_DB = -21.0  # A filter rings after the path at this level.
_RINGING_UNTIL = 3.5  # Beyond this x, the ringing decays.
_FILTER_CORNER = 0.36  # A band beyond this share of the rate holds its corner.
_DECAY_DB = -8.0  # The ringing then decays so fast.
_SLOW_DECAY_DB = -2.8  # It decays slowly if the corner is in the band.


class Band(NamedTuple):
    lowest: float
    highest: float

    @classmethod
    def of(cls, spectrum: Array) -> "Band":
        frequencies, levels = (
            np.fft.fftshift(bin_frequencies(len(spectrum))),
            np.fft.fftshift(spectrum),
        )
        first, last = np.searchsorted(np.cumsum(levels) / levels.sum(), _SURELY_IN_BAND)
        empty = frequencies[levels < _BAND_EDGE * levels.max()]
        below, above = empty[empty < frequencies[first]], empty[empty > frequencies[last]]
        return cls(below.max(initial=-_HIGHEST_FREQUENCY), above.min(initial=_HIGHEST_FREQUENCY))

    @property
    def width(self) -> float:
        return self.highest - self.lowest

    def window(self, length: int) -> Array:
        place = np.clip((bin_frequencies(length) - self.lowest) / self.width, 0, 1)
        return np.asarray(np.sin(np.pi * place) ** 2)


def hann_weights(spectrum: Array) -> Array:
    """Returns weights that turn the pulse of that spectrum into the window's, with a peak of 1."""
    doubt = (_BAND_EDGE * spectrum.max()) ** 2
    weights = Band.of(spectrum).window(len(spectrum)) * spectrum / (spectrum**2 + doubt)
    return np.asarray(weights / np.mean(weights * spectrum))


def _reach_of_a_path(distances: Array, band: Band, calibrated: bool) -> Array:
    """Returns the amplitude that a path may still have so many taps after it."""
    x = distances * band.width
    sidelobes = _SIDELOBE_DB + _SIDELOBE_SLOPE_DB * np.log10(np.maximum(np.abs(x), _FIRST_SIDELOBE))
    level_db = np.maximum(_LOBE_DB * x**2 + _HEADROOM_DB, sidelobes)
    if not calibrated:
        decay_db = _SLOW_DECAY_DB if max(-band.lowest, band.highest) > _FILTER_CORNER else _DECAY_DB
        ringing_db = _RINGING_DB + decay_db * np.maximum(x - _RINGING_UNTIL, 0)
        level_db = np.where(x > 0, np.maximum(level_db, ringing_db), level_db)
    return np.asarray(from_db(level_db / 2))


def _merged(lags: Array, powers: Array) -> tuple[Array, Array]:
    """Merges neighbours until MOST_PATHS are left.

    The two neighbours are joined that change the spread least.
    """
    while len(lags) > MOST_PATHS:
        joint = powers[1:] + powers[:-1]
        at = int((powers[1:] * powers[:-1] / joint * np.diff(lags) ** 2).argmin())
        lags[at], powers[at] = lags[at : at + 2] @ powers[at : at + 2] / joint[at], joint[at]
        lags, powers = np.delete(lags, at + 1), np.delete(powers, at + 1)
    return lags, powers


@dataclass(frozen=True)
class SmoothProfile:
    """The points of a windowed profile that count, by rising lag.

    A lone path peaks at its power.
    """

    lags: Array
    power: Array  # less the floor
    threshold: float
    noise_level: float  # the lowest that the threshold could be
    mean_lag: float
    spread: float  # in taps
    band: Band
    pulse_energy: float

    @classmethod
    def of(cls, cleaned: CleanedResponses, depth: float) -> "SmoothProfile":
        """Counts the profile down to `depth` times its peak, or to the noise."""
        resolution, weights = cleaned.pulse.resolution, hann_weights(cleaned.pulse_spectrum)
        points = max(1, round(_POINTS_PER_CHIP / resolution + 0.3))
        reach = int(np.ceil(_WIDENING_CHIPS * resolution * points))
        filtered = cleaned.levels(weights, points)
        power, lags = filtered.power - filtered.floor, np.arange(len(filtered.power)) / points
        noise_level = filtered.noise_level - filtered.floor
        peak = power.max()
        threshold = min(max(noise_level, depth * peak), peak)
        share_of_peak = threshold / peak if peak > 0 else 1.0  # noise alone may have no peak
        above = power >= threshold
        above[above] = power[above] > leftover_bound(cleaned.ghosts, lags[above], resolution)
        above[power.argmax()] = True
        counts = widened(above, reach) & (filtered.power > 0)
        lags = cleaned.unwrapped(lags[counts])
        order = np.argsort(lags)
        lags, counted = lags[order], power[counts][order]
        counted = counted * cleaned.scale_to_all(lags, int(np.ceil(resolution)))

        # The pulse's own width is taken down to the same threshold.
        own = np.zeros(len(power), complex)
        bins = np.rint(bin_frequencies(cleaned.length) * cleaned.length).astype(int)
        own[bins] = weights * cleaned.pulse_spectrum * points
        own_power = squared(np.fft.ifft(own))
        own_counts = widened(own_power >= own_power.max() * share_of_peak, reach)
        own_lags = bin_frequencies(len(own)) * cleaned.length
        own_spread = delay_moments(own_lags[own_counts], own_power[own_counts])[1]

        if counted.sum() <= 0:  # only noise
            counted = np.maximum(counted, _NO_POWER)
        mean = float(np.average(lags, weights=counted))
        variance = float(np.average((lags - mean) ** 2, weights=counted)) - own_spread**2
        band, spread = Band.of(cleaned.pulse_spectrum), float(np.sqrt(max(variance, 0)))
        return cls(
            lags, counted, threshold, noise_level, mean, spread, band, float(own_power.sum())
        )

    def paths(self, calibrated: bool) -> tuple[Array, Array]:
        """Returns the lags of the peaks, in order, and their powers."""
        power = np.maximum(self.power, _NO_POWER)
        amplitude, least = np.sqrt(power), min(self.threshold, power.max())
        explained, claimed = np.zeros(len(power)), np.zeros(len(power))
        places: list[int] = []

        def reach_from(place: int) -> Array:
            distances = self.lags - self.lags[place]
            return np.asarray(amplitude[place] * _reach_of_a_path(distances, self.band, calibrated))

        # Beside a path, noise adds to its amplitude and not to its power.
        noise = np.sqrt(self.noise_level) / 2
        while (
            excess := (amplitude - explained - noise) * (power >= least)
        ).max() > 0 or not places:
            places.append(int(excess.argmax()) if places else int(power.argmax()))
            reach = reach_from(places[-1])
            explained, claimed = explained + reach, claimed + reach**2
        shares = (power * reach_from(place) ** 2 / claimed for place in places)
        lags, powers = np.transpose(
            [(each @ self.lags / each.sum(), each.sum()) for each in shares]
        )
        order = np.argsort(lags)
        return _merged(lags[order], powers[order] / self.pulse_energy)
