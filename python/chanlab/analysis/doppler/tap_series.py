"""The taps that hold a channel's power, against time. No list of paths is needed for them."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, squared
from ..intervals import Blocks, Interval, around_spread, leave_out
from .spectrum import DopplerMoments

MOST_TAPS = 64  # The strongest so many bound the work.
# Over this share of a cycle of the greatest shift, the correlation still falls as a parabola.
_SHORT_LAG_CYCLES = 1 / 8
_MOST_CHANGES = 1024  # So many show which taps change together.


@dataclass(frozen=True)
class TapSeries:
    lags: Array  # in taps
    rows: Array  # with a column for each of them
    runs: Array  # rows of one number follow each other evenly in time
    steps: Array  # the time of each row, in steps
    noise: float  # the noise power in a whole row

    @property
    def longest_run(self) -> int:
        return int(np.diff(np.flatnonzero(np.diff(self.runs, prepend=-1, append=-1))).max())

    def correlations(self, lags: Array, blocks: Blocks) -> Array:
        """Returns the size of the correlation over time, with a column for each lag in rows.

        The first row is the whole run's, and the others are its replicates. Noise does not carry
        over from one row to the next, so it is only in the powers, and is taken out there.
        """
        power, conjugate = (
            squared(self.rows).sum(axis=1, dtype=float) - self.noise,
            self.rows.conj(),
        )
        columns = []
        for lag in lags:
            is_pair = self.runs[lag:] == self.runs[:-lag]
            products = np.einsum("rt,rt->r", self.rows[lag:], conjugate[:-lag])
            terms = np.transpose([products, (power[lag:] + power[:-lag]) / 2])[is_pair]
            parts = np.array_split(terms, blocks.count)
            product, mean = np.abs(leave_out(np.array([each.sum(axis=0) for each in parts]))).T
            columns.append(product / (mean + 1e-300))
        return np.transpose(columns)

    def spread_interval(
        self, moments: DopplerMoments, step_s: float, blocks: Blocks
    ) -> Interval | None:
        """Returns the interval of the Doppler spread s.

        A spectrum needs long segments, and so has no replicates. But at a short lag t the
        correlation is 1 - 2 (pi s t)^2, and that scatters as the spectrum's width does.
        """
        if not moments.spread_hz:
            return 0.0, 0.0
        rows = _SHORT_LAG_CYCLES / (max(moments.max_hz, moments.spread_hz) * step_s)
        lag = max(1, min(round(rows), self.longest_run // blocks.count))
        fall = 1 - self.correlations(np.array([lag]), blocks)[:, 0]
        if not (ends := around_spread(moments.spread_hz, fall / (2 * (np.pi * lag * step_s) ** 2))):
            return None
        # Taps that fade apart each bring cycles of their own.
        change = np.diff(self.rows[::lag][:_MOST_CHANGES], axis=0)
        sizes = np.linalg.eigvalsh(change.conj().T @ change)
        diversity = sizes.sum() ** 2 / max(np.sum(sizes**2), 1e-300)
        factor = np.exp(blocks.least_margin / np.sqrt(max(diversity, 1)) / 2)
        return float(min(ends[0], moments.spread_hz / factor)), float(
            max(ends[1], moments.spread_hz * factor)
        )
