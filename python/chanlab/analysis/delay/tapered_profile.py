"""The power delay profile through the window.

It is band-limited, so its moments do not depend on where the samples fall.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, bin_frequencies, squared
from ...base.delay_moments import delay_moments
from ...probing.probes import DEFAULT_ROLLOFF
from .cleaned_responses import CleanedResponses
from .doppler_smear import jitter_level
from .window import Band, taper_weights

_POINTS_PER_CYCLE = 3  # of the bandwidth. Power needs two, and a picture a little more.


@dataclass(frozen=True)
class TaperedProfile:
    """The mean power at even lags over one period, from tap 0. A lone path peaks at its power."""

    power: Array  # This includes the floor. It is zero where the link's paths cannot lie.
    points_per_tap: int
    floor: float
    noise_level: float  # Noise and the floor's own roughness do not reach this.
    pulse: Array  # This is the profile of a lone path of power 1 at tap 0.
    band: Band

    @classmethod
    def of(cls, cleaned: CleanedResponses) -> "TaperedProfile":
        weights, band = taper_weights(cleaned.pulse_spectrum), Band.of(cleaned.pulse_spectrum)
        points = int(np.ceil(_POINTS_PER_CYCLE * band.width))
        levels = cleaned.levels(weights, points)
        power, floor, noise_level = levels.power, levels.floor, cleaned.least_level(levels)
        if cleaned.is_chirp:
            noise_level = max(
                noise_level, jitter_level(cleaned.averaged, cleaned.rows, weights) - floor
            )
        padded = np.zeros(len(power))
        bins = np.rint(bin_frequencies(cleaned.length) * cleaned.length).astype(int)
        padded[bins] = band.window(cleaned.length) * points
        return cls(power, points, floor, noise_level, squared(np.fft.ifft(padded)), band)

    @property
    def peak(self) -> float:
        """The highest power, less the floor."""
        return float(self.power.max() - self.floor)

    @property
    def chip(self) -> float:
        """The taps of a chip, taking the band to be that of the usual roll-off."""
        return (1 + DEFAULT_ROLLOFF) / self.band.width

    @functools.cached_property
    def window_spread(self) -> float:
        """The RMS spread of a lone path's profile, in taps."""
        lags = bin_frequencies(len(self.pulse)) * len(self.pulse) / self.points_per_tap
        return delay_moments(lags, self.pulse)[1]

    def less_floor_at(self, lags: Array) -> Array:
        points = np.rint(lags * self.points_per_tap).astype(int) % len(self.power)
        return np.asarray(self.power[points] - self.floor)

    def threshold(self, depth: float) -> float:
        """Returns `depth` times the peak, or the level of the noise if that is higher."""
        return min(max(self.noise_level - self.floor, depth * self.peak), self.peak)
