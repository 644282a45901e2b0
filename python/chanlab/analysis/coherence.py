"""A channel's correlation over frequency and over time, and where each falls to a level.

Over frequency it comes from the transfer functions H, averaged over time and over the band:

    R(d) = |mean(H(f + d) H*(f))| / mean(|H|^2).

The mean power is that of the whole band, or that of the pairs if it is more, as it is behind a
filter. Over time the taps stand in place of H. Noise is taken out of both. Where only
powers p at delays t are known, R(d) = |sum(p exp(-j 2 pi d t))| / sum(p).
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, bin_frequencies, mean_power
from ..base.notices import Notice
from ..base.results import Figure
from .doppler.tap_series import TapSeries
from .intervals import Blocks, leave_out, margin
from .transfer import Transfer

_LEAST_OVERLAP = 1 / 3  # Fewer pairs than this share of the band, or of the run, tell too little.
_POINTS_PER_BIN = 8  # An echo at half the period turns once in two bins.
_MOST_POINTS = 1 << 17  # A longer response gets fewer points for each bin.
_TIME_LAGS = 64  # They then lie about a tenth apart.
_LONGEST_LAG_CYCLES = 2  # of the Doppler spread; a correlation that falls at all has by then
_TOSS_UP = 0.2  # This share of a 95% margin is passed in one run of three.
_OTHER_DIP = 2  # A fall that is so many times further on is another dip.
_MOST_TERMS = 2000  # the strongest; it bounds the work
# R(x) >= 1 - (2 pi x spread)^2 / 2, so it cannot fall to 0.9 before this many inverse spreads.
_EARLIEST_FALL = 0.05
_SEARCH_POINTS = 1500  # The grid then has steps of under 1%.


@dataclass(frozen=True)
class Correlation:
    """The size of a correlation, from no separation to the widest that was measured."""

    separations: Array  # in hertz or in seconds
    estimates: Array  # a row for the whole run, and then its replicates
    estimator: str | None = None

    @property
    def values(self) -> Array:
        return np.asarray(np.minimum(self.estimates[0], 1))

    def _first_fall(self, values: Array, level: float) -> float | None:
        below = np.flatnonzero(values < level)
        if not len(below):
            return None
        around = [below[0], max(below[0] - 1, 0)]
        return float(np.interp(level, values[around], self.separations[around]))

    def fall_to(self, level: float, label: str, unit: str) -> Figure:
        """Finds where it first falls to `level`.

        The interval spans the places at which the edges of its 95% band do, or ends with the
        measurement.
        """
        if (value := self._first_fall(self.values, level)) is None:
            return Figure.of(label, unit, Notice("stays_coherent"))
        if len(self.estimates) == 1:
            return Figure(label, unit, value, estimator=self.estimator)
        error = margin(self.estimates)
        low, toss_up, high = (
            self._first_fall(self.estimates[0] + share * error, level)
            for share in (-1, _TOSS_UP, 1)
        )
        # A dip that barely reaches the level may be chance, and the next may lie anywhere.
        if toss_up is None or toss_up > _OTHER_DIP * value:
            return Figure.of(label, unit, Notice("correlation_grazes", level=level))
        interval = low or 0.0, high or float(self.separations[-1])
        return Figure(label, unit, value, interval, estimator=self.estimator)


def over_frequency(transfer: Transfer, blocks: Blocks) -> Correlation:
    """Each sum over the band is the transform of a product over delay.

    With zeros after that product, the transform also gives the separations between the bins.
    """
    from scipy.fft import fft, ifft, next_fast_len

    length = len(transfer.in_band)
    size, start = 2 * length, round(transfer.start_lag)
    points = next_fast_len(max(size, min(_POINTS_PER_BIN * length, _MOST_POINTS)))
    bins = np.rint(bin_frequencies(length) * length).astype(int)

    def over_delay(spectra: Array) -> Array:
        padded = np.zeros((*spectra.shape[:-1], size), complex)
        padded[..., bins] = spectra
        return np.asarray(ifft(padded))

    def transform(product: Array, first_lag: int) -> Array:
        return np.asarray(fft(np.roll(product, -2 * first_lag), 2 * points)[:points])

    band = over_delay(transfer.in_band)
    noise = (
        np.repeat(transfer.has_noise, 2)
        * transfer.noise.sum()
        / (2 * transfer.has_noise.sum() * size)
    )
    parts = blocks.split(transfer.gains)
    profiles = [len(part) * (mean_power(over_delay(part)) - noise) for part in parts]
    powers = [len(part) * (mean_power(part) - transfer.noise) for part in parts]
    overlap = np.abs(transform(band * band.conj(), -length // 2))
    is_told = overlap >= _LEAST_OVERLAP * overlap[0]
    estimates = []
    for profile, power in zip(
        leave_out(np.array(profiles)), leave_out(np.array(powers)), strict=True
    ):
        product = over_delay(power) * band.conj()
        upper, lower = (
            transform(each, -length // 2)[is_told] for each in (product, product.conj())
        )
        shared = np.abs(transform(profile, start)[is_told])
        of_band = shared[0] * overlap[is_told] / overlap[0]
        estimates.append(shared / (np.maximum(np.sqrt(np.abs(upper * lower)), of_band) + 1e-300))
    separations_hz = np.flatnonzero(is_told) * transfer.sample_rate_hz / len(is_told)
    return Correlation(separations_hz, np.array(estimates), "transfer_functions")


def correlation(places: Array, powers: Array, separations: Array) -> Array:
    """Returns the correlation over frequency from a delay profile, or over time from a Doppler
    spectrum. `powers` may have a row for each of several.
    """
    kept = np.argsort(np.atleast_2d(powers)[0])[-_MOST_TERMS:]
    turns, powers = np.exp(-2j * np.pi * np.outer(places[kept], separations)), powers[..., kept]
    return np.asarray(np.abs(powers @ turns) / powers.sum(axis=-1, keepdims=True))


def of_profile(delays_s: Array, powers: Array, spread_s: float, widest_hz: float) -> Correlation:
    """`powers` has a row for the whole run, and then its replicates."""
    earliest_hz = min(_EARLIEST_FALL / spread_s, widest_hz) if spread_s > 0 else widest_hz
    separations_hz = np.append(0, np.geomspace(earliest_hz, widest_hz, _SEARCH_POINTS))
    return Correlation(
        separations_hz, correlation(delays_s, powers, separations_hz), "delay_profile"
    )


def over_time(series: TapSeries, step_s: float, spread_hz: float, blocks: Blocks) -> Correlation:
    longest = (1 - _LEAST_OVERLAP) * series.longest_run
    if spread_hz:
        longest = min(longest, _LONGEST_LAG_CYCLES / (spread_hz * step_s))
    lags = np.unique(np.geomspace(1, max(longest, 1), _TIME_LAGS).astype(int))
    estimates = np.pad(series.correlations(lags, blocks), ((0, 0), (1, 0)), constant_values=1)
    return Correlation(np.append(0, lags) * step_s, estimates)
