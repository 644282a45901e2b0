"""Readings of path loss, and what may be wrong with them."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, to_db
from ..base.notices import Notice
from .censored_regression import regress
from .shadowing_correlation import Axis

_USUAL_EXPONENTS = (0.8, 8)  # Measured exponents lie within these.
_FLOOR_SHARE = 0.1  # With this share at one loss, that is a floor.
_OUTLIER_SIGMAS = 5  # Gaussian shadowing all but never goes this far.
_LEAST_OUTLIER_DB = 25  # A smaller error hardly bends the fit.
_SIGMAS_PER_MEDIAN = 1.4826  # This is the ratio for a Gaussian law.
_FEWEST_FOR_OUTLIERS = 8  # Fewer points give no steady median.
_MOST_POINTS_FOR_MEDIANS = 500  # The work grows with their square.
_STEADY_PACE = 0.01  # A route this close to an even pace has the same length for each row.


@dataclass(frozen=True)
class Readings:
    """The readings stand in the order in which they were made, as far as that is known."""

    distances_m: Array
    losses_db: Array  # A lost reading has its limit here.
    limits_db: Array  # A loss this high is lost. It is infinite if none can be.
    places_m: Array | None = None  # There is a row of coordinates for each reading.
    is_route: bool = True  # Without this, the order means nothing.

    @classmethod
    def of(
        cls,
        distances_m: Array,
        losses_db: Array,
        limits_db: Array | float = np.inf,
        places_m: Array | None = None,
        is_route: bool = True,
    ) -> "Readings":
        """A lost reading is NaN, or any loss at or over its limit."""
        limits = np.broadcast_to(limits_db, np.shape(losses_db))
        return cls(distances_m, np.fmin(losses_db, limits), limits, places_m, is_route)

    @property
    def lost(self) -> Array:
        return np.asarray(self.losses_db >= self.limits_db)

    @property
    def can_be_fitted(self) -> bool:
        heard_m = self.distances_m[~self.lost]
        return len(heard_m) > 2 and bool(np.ptp(heard_m))

    def part(self, rows: Array) -> "Readings":
        return replace(
            self,
            distances_m=self.distances_m[rows],
            losses_db=self.losses_db[rows],
            limits_db=self.limits_db[rows],
            places_m=None if self.places_m is None else self.places_m[rows],
        )

    def axes(self) -> list[Axis]:
        """Returns the ways in which the readings may share shadowing, with the plainest first."""
        places = self.distances_m[:, None] if self.places_m is None else self.places_m
        axes = [Axis("distance" if self.places_m is None else "position", places)]
        if not self.is_route:
            return axes
        steps = np.linalg.norm(np.diff(places, axis=0), axis=1)
        travelled, rows = np.cumsum(np.append(0, steps)), np.arange(len(places), dtype=float)
        if not np.isclose(travelled[-1], np.linalg.norm(places[-1] - places[0])):
            axes.append(Axis("route", travelled[:, None]))
        # Distances alone hide how far a route goes round the transmitter, and may be rounded.
        if self.places_m is None and not np.allclose(steps, steps[0]):
            evenly = rows * steps.mean()
            is_steady = np.abs(travelled - evenly).max() < _STEADY_PACE * travelled[-1]
            axes.append(
                Axis("route", evenly[:, None]) if is_steady else Axis("rows", rows[:, None])
            )
        return axes

    def too_strong_to_lose(self, limits_db: Array | float) -> Array:
        """Tells which lost readings lie where the heard ones are far from these limits."""
        design = np.column_stack([np.ones(len(self.lost)), to_db(self.distances_m)])
        heard = ~self.lost
        line = regress(design[heard], self.losses_db[heard], self.lost[heard])
        margins_db = limits_db - design @ line.coefficients
        return np.asarray(self.lost & (margins_db > _OUTLIER_SIGMAS * line.sigma))


def _outliers(distances_m: Array, losses_db: Array) -> Array:
    """Finds the outliers by a line that the outliers themselves cannot pull aside."""
    from scipy.stats import siegelslopes

    decades, step = np.log10(distances_m), -(-len(losses_db) // _MOST_POINTS_FOR_MEDIANS)
    if len(losses_db) < _FEWEST_FOR_OUTLIERS or np.ptp(decades[::step]) == 0:
        return np.zeros(len(losses_db), bool)
    slope, intercept = siegelslopes(losses_db[::step], decades[::step])
    errors_db = np.abs(losses_db - intercept - slope * decades)
    sigma_db = _SIGMAS_PER_MEDIAN * np.median(errors_db)
    return np.asarray(errors_db > max(_OUTLIER_SIGMAS * sigma_db, _LEAST_OUTLIER_DB))


def _piles_up(distances_m: Array, losses_db: Array) -> int:
    """Returns how many readings stand at a floor. Shadowing alone thins out towards its end."""
    counts = np.unique(losses_db, return_counts=True)[1]
    last, before = counts[-1], counts[-2] if len(counts) > 1 else 0
    is_many = last >= max(3, _FLOOR_SHARE * len(losses_db))
    stands_out = last - before > _OUTLIER_SIGMAS / 2 * np.sqrt(last + before)
    is_spread_out = np.ptp(distances_m[losses_db == losses_db.max()]) > 0
    return int(last) if (is_many or stands_out) and is_spread_out else 0


def fit_warnings(readings: Readings, exponent: float, bend_db: Array) -> list[Notice]:
    """Warns of readings that are likely no measurements, or a wrong column.

    `bend_db` is what a second slope adds to the loss of each.
    """
    heard, found = readings.part(~readings.lost), []
    is_censored = np.isfinite(readings.limits_db).any()
    if not is_censored and (count := _piles_up(heard.distances_m, heard.losses_db)):
        found.append(Notice("losses_at_floor", count=count))
    elif (
        outliers := _outliers(heard.distances_m, heard.losses_db - bend_db[~readings.lost])
    ).any():
        first_m = heard.distances_m[outliers][0]
        found.append(Notice("outliers", count=int(outliers.sum()), first_m=first_m))
    if exponent < 0:
        found.append(Notice("loss_falls"))
    elif not _USUAL_EXPONENTS[0] <= exponent <= _USUAL_EXPONENTS[1]:
        found.append(Notice("unusual_exponent", exponent=exponent))
    return found
