"""Fits the log-distance law, with one slope and with two.

The estimates are those of maximum likelihood for independent readings, of which the lost ones are
censored. They stay right if the shadowing is correlated, and only their intervals must widen.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, from_db, to_db
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.results import Figure, Hidden, Omitted
from .censored_regression import Regression, regress
from .fit_errors import FitErrors, known_residuals
from .loss_readings import Readings
from .path_loss import free_space_db
from .shadowing_correlation import CHI_SQUARED_95, Correlation, Residuals, correlations

TWO_SLOPE_LEVEL = 0.01  # One slope is taken for two in about this share of runs.
_FEWEST_READINGS = 8  # Fewer can show neither a second slope nor a correlation.
_FEWEST_PER_SLOPE = 3  # A line through fewer distances has no residual.
_LEAST_SHARE_PER_SLOPE = 0.02  # A few stray readings at one end are no slope.
_BREAKPOINTS = 30  # So many are tried, and the best is then refined.
_LEAST_SHADOWING_DB = 0.01  # Less than this is the rounding of a table that a formula made.
_CLEAR_ODDS = 20  # Independent readings reach this Bayes factor in under 1 run of 20.
_TWO_SLOPE_FIGURES = {
    "near_exponent": ("Near exponent", ""),
    "far_exponent": ("Far exponent", ""),
    "breakpoint_m": ("Breakpoint", "m"),
    "intercept_db": ("Loss at 1 m", "dB"),
    "sigma_db": ("Sigma", "dB"),
}


@dataclass(frozen=True, kw_only=True)
class TwoSlopes:
    """Two lines that meet at the breakpoint. They are withheld unless the readings support them."""

    supported: bool
    p_value: Figure  # This is the chance that one slope would seem to bend so much.
    near_exponent: Figure
    far_exponent: Figure
    breakpoint_m: Figure
    intercept_db: Figure
    sigma_db: Figure

    @classmethod
    def withheld(cls, reason: Notice, p_value: float | None = None) -> "TwoSlopes":
        figures = {key: Figure.of(*names, reason) for key, names in _TWO_SLOPE_FIGURES.items()}
        chance = Figure.of("p", "", reason if p_value is None else p_value)
        return cls(supported=False, p_value=chance, **figures)

    def loss_db(self, distances_m: Array) -> Array:
        near, far = self.near_exponent.number, self.far_exponent.number
        beyond = np.maximum(to_db(distances_m / self.breakpoint_m.number), 0)
        at_near = self.intercept_db.number + near * to_db(distances_m)
        return np.asarray(at_near + (far - near) * beyond)


@dataclass(frozen=True, kw_only=True)
class PathLossFit:
    """The close-in fit starts from the loss of free space at 1 m, and so needs the carrier."""

    points: int
    lost_points: int  # These are among the points.
    exponent: Figure
    intercept_db: Figure
    sigma_db: Figure
    decorrelation_m: Figure
    correlated_along: str  # This names the axis that the intervals allow for, or is "none".
    close_in_exponent: Omitted[float]
    close_in_sigma_db: Omitted[float]
    two_slopes: TwoSlopes
    readings: Hidden[Readings]

    def loss_db(self, distances_m: Array) -> Array:
        return np.asarray(self.intercept_db.number + self.exponent.number * to_db(distances_m))

    @property
    def best_law(self) -> "PathLossFit | TwoSlopes":
        return self.two_slopes if self.two_slopes.supported else self


class _Model(NamedTuple):
    readings: Readings
    design: Array
    fit: Regression

    @classmethod
    def of(cls, readings: Readings, breakpoint_db: float | None = None) -> "_Model":
        """The coefficients are the loss at 1 m and each exponent."""
        x = to_db(readings.distances_m)
        columns = [np.ones(len(x)), x]
        if breakpoint_db is not None:
            columns[1:] = np.minimum(x, breakpoint_db), np.maximum(x - breakpoint_db, 0)
        design = np.column_stack(columns)
        return cls(readings, design, regress(design, readings.losses_db, readings.lost))

    def residuals(self) -> Residuals:
        readings = self.readings
        return known_residuals(self.design, readings.losses_db, readings.limits_db, self.fit)

    def errors(self, correlation: Correlation | None, design: Array | None = None) -> FitErrors:
        margins_db: Array = self.readings.limits_db - self.design @ self.fit.coefficients
        derivatives = self.design if design is None else design
        return FitErrors.of(derivatives, margins_db / self.fit.sigma, self.fit, correlation)

    def figure(self, label: str, unit: str, column: int, errors: FitErrors) -> Figure:
        value = float(self.fit.coefficients[column])
        return Figure(label, unit, value, errors.interval(column, value))

    def sigma(self, errors: FitErrors) -> Figure:
        return Figure("Sigma", "dB", self.fit.sigma, errors.sigma_interval)


class _Search(NamedTuple):
    """The search for a breakpoint. Places on the axis of distance are in dB over 1 m."""

    best: _Model
    best_db: float
    tried_db: Array
    log_likelihoods: Array

    @classmethod
    def of(cls, readings: Readings) -> "_Search | None":
        from scipy.optimize import minimize_scalar

        heard = to_db(readings.distances_m[~readings.lost])
        distinct = np.unique(heard)
        if len(heard) < _FEWEST_READINGS or len(distinct) < 2 * _FEWEST_PER_SLOPE:
            return None
        low, high = np.quantile(heard, [_LEAST_SHARE_PER_SLOPE, 1 - _LEAST_SHARE_PER_SLOPE])
        low = max(low, distinct[_FEWEST_PER_SLOPE - 1])
        high = min(high, distinct[-_FEWEST_PER_SLOPE])
        if low >= high:
            return None

        def cost(breakpoint_db: float) -> float:
            return -_Model.of(readings, breakpoint_db).fit.log_likelihood

        tried = np.linspace(low, high, _BREAKPOINTS)
        costs = np.array([cost(each) for each in tried])
        around = tried[np.clip(costs.argmin() + np.array([-1, 1]), 0, len(tried) - 1)]
        found = minimize_scalar(cost, bounds=around, method="bounded", options={"xatol": 1e-3})
        return cls(_Model.of(readings, found.x), float(found.x), tried, -costs)

    def length(self) -> float:
        """Returns the angle through which the bend turns, as the breakpoint crosses its range."""
        readings = self.best.readings
        x = to_db(readings.distances_m[~readings.lost])
        line = np.linalg.qr(np.column_stack([np.ones(len(x)), x]))[0]
        bends = np.maximum(x[:, None] - self.tried_db, 0)
        bends -= line @ (line.T @ bends)
        bends /= np.linalg.norm(bends, axis=0)
        return float(np.linalg.norm(np.diff(bends, axis=1), axis=0).sum())

    def breakpoint(self, errors: FitErrors) -> Figure:
        """The likelihood may have several peaks, so the interval spans all that come close."""
        half_db = errors.half_width(3)
        allowed = max((half_db / errors.independent_deviations[3]) ** 2, CHI_SQUARED_95) / 2
        close = self.tried_db[self.log_likelihoods > self.best.fit.log_likelihood - allowed]
        ends = np.append(close, [self.best_db - half_db, self.best_db + half_db])
        all_m = self.best.readings.distances_m
        low, high = from_db(np.clip([ends.min(), ends.max()], *to_db(np.sort(all_m)[[0, -1]])))
        return Figure("Breakpoint", "m", float(from_db(self.best_db)), (float(low), float(high)))

    def two_slopes(self, correlation: Correlation | None) -> TwoSlopes:
        model = self.best
        (ones, nearer, beyond), (_, near, far) = model.design.T, model.fit.coefficients
        with_bend = model.errors(correlation, np.column_stack([ones, nearer + beyond, beyond]))
        p_value = with_bend.p_value(2, far - near, self.length())
        if p_value >= TWO_SLOPE_LEVEL:
            return TwoSlopes.withheld(Notice("one_slope_is_enough", p_value=p_value), p_value)
        by_breakpoint = (near - far) * (beyond > 0)
        errors = model.errors(correlation, np.column_stack([model.design, by_breakpoint]))
        return TwoSlopes(
            supported=True,
            p_value=Figure.of("p", "", p_value),
            near_exponent=model.figure(*_TWO_SLOPE_FIGURES["near_exponent"], 1, errors),
            far_exponent=model.figure(*_TWO_SLOPE_FIGURES["far_exponent"], 2, errors),
            breakpoint_m=self.breakpoint(errors),
            intercept_db=model.figure(*_TWO_SLOPE_FIGURES["intercept_db"], 0, errors),
            sigma_db=model.sigma(errors),
        )


def _decorrelation(correlation: Correlation | Notice) -> Figure:
    label = "Decorrelation distance"
    if isinstance(correlation, Notice):
        return Figure.of(label, "m", correlation)
    lengths, plausible = correlation.lengths, correlation.plausible_lengths
    best = float(lengths[correlation.log_ratios.max(axis=1).argmax()])
    low, high = map(float, lengths[plausible][[0, -1]])
    low *= correlation.kept_variance  # The allowance for lost readings is only rough.
    if correlation.evidence < np.log(_CLEAR_ODDS):
        return Figure.of(label, "m", Notice("correlation_too_weak"))
    if correlation.axis.name == "rows":
        return Figure.of(label, "m", Notice("correlated_by_rows", rows=best))
    if plausible[0]:
        return Figure.of(label, "m", Notice("decorrelation_too_short", most_m=high))
    if plausible[-1]:
        return Figure.of(label, "m", Notice("decorrelation_too_long", least_m=low))
    return Figure(label, "m", best, (low, high))


def _close_in(readings: Readings, carrier_hz: float | None) -> Regression | None:
    if not carrier_hz:
        return None
    excess_db = readings.losses_db - free_space_db(1, carrier_hz)
    return regress(to_db(readings.distances_m)[:, None], excess_db, readings.lost)


def fit_path_loss(readings: Readings, carrier_hz: float | None = None) -> PathLossFit:
    heard = ~readings.lost
    if not readings.can_be_fitted:
        raise refusal("too_few_points", count=heard.sum())
    line, search = _Model.of(readings), _Search.of(readings)
    models = [line, search.best] if search else [line]
    found: list[Correlation | None] = [None] * len(models)
    if heard.sum() < _FEWEST_READINGS:
        why_none = Notice("few_readings_to_correlate", fewest=_FEWEST_READINGS)
    else:
        why_none = Notice("readings_seem_independent")
        if min(model.fit.sigma for model in models) > _LEAST_SHADOWING_DB:
            found = correlations(readings.axes(), heard, [model.residuals() for model in models])
    two_slopes = (
        search.two_slopes(found[1]) if search else TwoSlopes.withheld(Notice("few_distances"))
    )
    # About one line, a true bend would pass for slow shadowing.
    shadowing = found[1] if two_slopes.supported else found[0]
    errors, close_in = line.errors(found[0]), _close_in(readings, carrier_hz)
    return PathLossFit(
        points=len(heard),
        lost_points=int(np.sum(~heard)),
        exponent=line.figure("Exponent", "", 1, errors),
        intercept_db=line.figure("Loss at 1 m", "dB", 0, errors),
        sigma_db=line.sigma(errors),
        decorrelation_m=_decorrelation(shadowing or why_none),
        correlated_along=shadowing.axis.name if shadowing else "none",
        close_in_exponent=float(close_in.coefficients[0]) if close_in else None,
        close_in_sigma_db=close_in.sigma if close_in else None,
        two_slopes=two_slopes,
        readings=readings,
    )
