"""Gains and delays at even steps of time."""

import functools
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice

# The entry of an array file that holds the time between its snapshots.
INTERVAL = "interval_s"


def delays_in_use(gains: Array, delays_s: Array) -> Array:
    """Returns the delays of the paths that are present, in one flat array.

    The arguments are as in RaySnapshots.
    """
    shared_axes = tuple(axis for axis, length in enumerate(delays_s.shape) if length == 1)
    return np.asarray(delays_s[(gains != 0).any(axis=shared_axes, keepdims=True)])


@dataclass(frozen=True, eq=False)
class RaySnapshots:
    """The channel y(t) = Σ gain(t) x(t - delay(t)), summed over paths and inputs.

    A path's place in the arrays need not be the same from one snapshot to the next.

    Args:
        gains: Complex and finite, of shape (outputs, inputs, paths, snapshots). An absent path has
            exactly 0. There may be no paths, but there is at least one snapshot.
        delays_s: Of float64, with the same four axes, each of length 1 where the delays are shared.
            They are finite and 0 or more, also for absent paths.
        interval_s: The time from one snapshot to the next. It may be None for a single snapshot.
        warnings: What was assumed or changed as the file was read.
    """

    gains: Array
    delays_s: Array
    interval_s: float | None
    warnings: tuple[Notice, ...] = ()

    @functools.cached_property
    def link_powers(self) -> Array:
        """The powers of the links, as output by input: the rays' powers added up, as a mean over
        time.
        """
        sums = [np.sum(np.abs(row).astype(float) ** 2, axis=(1, 2)) for row in self.gains]
        return np.asarray(np.array(sums) / self.gains.shape[-1])

    @property
    def last_s(self) -> float:
        """The time of the last snapshot."""
        return float((self.gains.shape[-1] - 1) * (self.interval_s or 0))
