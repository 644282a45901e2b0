"""How two links of one sounding fade together.

Their correlation is |sum(a b*)| / sqrt(sum(|a|^2) sum(|b|^2)), over time and over the taps that
hold paths, with the noise taken out of the powers.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, squared
from .accumulate.tap_history import TapHistory
from .delay.delay_profile import DelayProfile
from .delay.noise_floor import LEAST_MARGIN
from .intervals import Blocks


class Branch(NamedTuple):
    profile: DelayProfile
    history: TapHistory
    kept: Array  # an even sample of its whole responses


def taps_with_paths(first: DelayProfile, second: DelayProfile) -> Array:
    """Marks the taps at which either link stands out of its noise."""
    is_clear = [
        each.power >= min(LEAST_MARGIN * each.floor, each.power.max()) for each in (first, second)
    ]
    return np.asarray(is_clear[0] | is_clear[1])


def _rows_in_step(first: Branch, second: Branch) -> tuple[Array, Array, int]:
    """Returns both links' taps at the same times, and how many snapshots a row averages."""
    taps = np.flatnonzero(taps_with_paths(first.profile, second.profile))
    one, other = first.history, second.history
    shared = np.intersect1d(taps, np.intersect1d(one.taps, other.taps))
    holds_both = all(each.profile.power.argmax() in shared for each in (first, second))
    if one.step_s != other.step_s or not holds_both:
        return first.kept[:, taps], second.kept[:, taps], 1
    # A tap that only one history holds has no path in the other link, but its power counts.
    taps = np.intersect1d(taps, np.union1d(one.taps, other.taps))
    rows = np.zeros((2, len(one.rows), len(taps)), np.complex64)
    for own, history in zip(rows, (one, other), strict=True):
        own[:, np.isin(taps, history.taps)] = history.rows[:, np.isin(history.taps, taps)]
    return rows[0], rows[1], one.snapshots_per_row


def correlations(first: Branch, second: Branch, blocks: Blocks) -> Array:
    """Returns the correlation over the whole run, and its replicates."""
    one, other, averaged = _rows_in_step(first, second)
    powers = [
        blocks.means(squared(rows).sum(axis=1)) - rows.any(axis=0).sum() * floor / averaged
        for rows, floor in ((one, first.profile.floor), (other, second.profile.floor))
    ]
    product = np.abs(blocks.means(np.einsum("rt,rt->r", one, other.conj())))
    return np.asarray(
        product / np.maximum(np.sqrt(np.abs(powers[0] * powers[1])), product + 1e-300)
    )
