"""Fits the log-distance law."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, to_db
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.results import Figure, Omitted
from .path_loss import free_space_db

_USUAL_EXPONENTS = (0.8, 8)  # Measured exponents lie within these.
_FLOOR_SHARE = 0.1  # With this share at one loss, that is a floor.
_OUTLIER_SIGMAS = 5  # Gaussian shadowing all but never goes this far.
_LEAST_OUTLIER_DB = 25  # A smaller error hardly bends the fit.
_SIGMAS_PER_MEDIAN = 1.4826  # This is the ratio for a Gaussian law.
_FEWEST_FOR_OUTLIERS = 8  # Fewer points give no steady median.
_MOST_POINTS_FOR_MEDIANS = 500  # The work grows with their square.


@dataclass(frozen=True, kw_only=True)
class PathLossFit:
    """The close-in fit starts from the loss of free space at 1 m, and so needs the carrier."""

    points: int
    exponent: Figure
    intercept_db: Figure
    sigma_db: Figure
    close_in_exponent: Omitted[float]
    close_in_sigma_db: Omitted[float]


def fit_path_loss(
    distances_m: Array, losses_db: Array, carrier_hz: float | None = None
) -> PathLossFit:
    """Fits by least squares. The intervals hold for independent points."""
    from scipy import stats

    x, freedom = to_db(distances_m), len(distances_m) - 2
    if freedom < 1 or np.ptp(x) == 0:
        raise refusal("too_few_points", count=len(x))
    line = stats.linregress(x, losses_db)
    sigma = float(np.sqrt(np.sum((losses_db - line.intercept - line.slope * x) ** 2) / freedom))
    sides = stats.t.ppf([0.025, 0.975], freedom)
    sigmas = sigma * np.sqrt(freedom / stats.chi2.ppf([0.975, 0.025], freedom))
    close_in = close_in_sigma = None
    if carrier_hz:
        excess = losses_db - free_space_db(1, carrier_hz)
        close_in = float(x @ excess / (x @ x))
        close_in_sigma = float(np.sqrt(np.sum((excess - close_in * x) ** 2) / (freedom + 1)))

    def figure(label: str, unit: str, value: float, limits: Array) -> Figure:
        return Figure(label, unit, float(value), (float(limits[0]), float(limits[1])))

    intercepts = line.intercept + sides * line.intercept_stderr
    return PathLossFit(
        points=len(x),
        exponent=figure("Exponent", "", line.slope, line.slope + sides * line.stderr),
        intercept_db=figure("Loss at 1 m", "dB", line.intercept, intercepts),
        sigma_db=figure("Sigma", "dB", sigma, sigmas),
        close_in_exponent=close_in,
        close_in_sigma_db=close_in_sigma,
    )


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


def fit_warnings(distances_m: Array, losses_db: Array, exponent: float) -> list[Notice]:
    """Warns of readings that are likely no measurements, or a wrong column."""
    found, at_the_floor = [], losses_db == losses_db.max()
    if at_the_floor.sum() >= max(3, _FLOOR_SHARE * len(losses_db)) and np.ptp(
        distances_m[at_the_floor]
    ):
        found.append(Notice("losses_at_floor", count=at_the_floor.sum()))
    elif (outliers := _outliers(distances_m, losses_db)).any():
        found.append(
            Notice("outliers", count=int(outliers.sum()), first_m=distances_m[outliers][0])
        )
    if exponent < 0:
        found.append(Notice("loss_falls"))
    elif not _USUAL_EXPONENTS[0] <= exponent <= _USUAL_EXPONENTS[1]:
        found.append(Notice("unusual_exponent", exponent=exponent))
    return found
