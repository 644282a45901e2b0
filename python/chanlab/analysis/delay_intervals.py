"""The intervals of a profile's gain and delay moments, from how its powers change over the run."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Array, to_db
from .delay.delay_profile import DelayProfile
from .intervals import around, around_spread
from .summaries import DelayFigures


def with_gain_interval(delay: DelayFigures, powers: Array, least_margin: float) -> DelayFigures:
    """`powers` are the received power of the whole run, and its replicates.

    `least_margin` is in nepers.
    """
    gain = delay.total_gain_db
    if gain is None or not (ends := around(gain.number, to_db(powers))):
        return delay
    half_width = max(ends[1] - gain.number, float(to_db(np.exp(least_margin))))
    interval = gain.number - half_width, gain.number + half_width
    return replace(delay, total_gain_db=replace(gain, interval=interval))


def with_moment_intervals(
    delay: DelayFigures, profile: DelayProfile, lags: Array, powers: Array
) -> DelayFigures:
    """`powers` has a column for each lag, and rows for the whole run and its replicates."""
    delays_s = (lags - profile.first_lag) / profile.sample_rate_hz
    weights = powers / np.maximum(powers.sum(axis=1, keepdims=True), 1e-300)
    means_s = weights @ delays_s
    mean, spread = delay.mean_excess_delay_s, delay.rms_delay_spread_s
    if of_mean := around(mean.number, means_s):
        of_mean = max(of_mean[0], min(mean.number, float(delays_s.min()), 0.0)), of_mean[1]
    if of_spread := around_spread(spread.number, weights @ delays_s**2 - means_s**2):
        ends = [*of_spread, *(profile.spread_range_s or ())]
        if profile.is_under_floor:
            ends += [0.0, profile.spread_floor_s or 0.0]
        of_spread = float(min(ends)), float(max(ends))
    return replace(
        delay,
        mean_excess_delay_s=replace(mean, interval=of_mean),
        rms_delay_spread_s=replace(spread, interval=of_spread),
    )
