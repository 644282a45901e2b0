"""Fits Poisson arrivals to the delay profiles of an area, by the method of simulated moments.

A sounder merges paths that are close, and misses those under its threshold, so its list of paths
would give wrong intervals and a wrong decay. Rooms are therefore drawn from the model, and seen
with the same resolution, threshold and floor. The model is changed until they look like the
measured ones in five ways: the mean and the scatter of log(spread), the share of the power that
comes first, and two measures of how rough the profile is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.delay.delay_profile import DelayProfile
from ..base.arrays import Array, from_db, to_db
from ..base.notices import Notice
from ..base.results import Figure, Hidden, Omitted
from ..propagation.shadowing_correlation import CHI_SQUARED_95
from ..scenario.sources.arrivals import DECAYS
from .spread_law import Spreads

_BIN_CHIPS = 2  # A path's pulse then lies within two bins.
_POINTS_PER_BIN = 5  # An odd number puts the first path in the middle of its bin.
_PULSE_POINTS = 0.56 * _POINTS_PER_BIN / _BIN_CHIPS  # A tapered pulse has an RMS of 0.56 chips.
_LONGEST_BINS = 2048  # This bounds the work.
_MOST_BINS = 256  # A profile's roughness shows well within so many.
_DEEPEST_SHAPE = from_db(-DECAYS * 10 / np.log(10))  # The model's profile ends here.
_ROOMS = 256  # Their own scatter then adds little to that of a campaign.
_MOST_PATHS_PER_DECAY = 50  # More would slow the emulator, and hardly change the channel.
_STEP = 0.06  # Derivatives are taken over this step, since thresholds make the moments rough.
_MOST_LOG_ERROR = 5  # An interval this wide says nothing, and a wider one could overflow.
_SPREAD_WEIGHT = 3  # Where the model cannot match all five moments, the spread's come first.


class SeenProfile(NamedTuple):
    """A profile as the sounder resolves it. The first bin is centred on the first arrival."""

    bin_s: float
    depth: float  # This is the threshold over the peak.
    is_still: bool  # Close paths then add as waves, and else as powers.
    shares: Sequence[float]

    @classmethod
    def of(cls, profile: DelayProfile, is_still: bool) -> "SeenProfile | None":
        if (tapered := profile.tapered) is None:
            return None
        bin_taps, period = _BIN_CHIPS * tapered.chip, len(tapered.power) / tapered.points_per_tap
        lags = np.arange(len(tapered.power) + 1) / tapered.points_per_tap
        power = np.maximum(tapered.power - tapered.floor, 0)
        start = round((profile.first_lag - bin_taps) * tapered.points_per_tap)
        sums = np.append(0, np.cumsum(np.roll(power, -start)))
        first = profile.first_lag - (start - 0.5) / tapered.points_per_tap
        edges = np.arange(first + bin_taps / 2, period, bin_taps)[:_MOST_BINS]
        bins = np.diff(np.interp([0, *edges], lags, sums))
        depth = float(profile.threshold / profile.path_powers.max())
        bins = np.trim_zeros(np.where(bins >= depth * bins.max(), bins / bins.sum(), 0), "b")
        shares = [float(f"{share:.3g}") for share in bins]
        return cls(bin_taps / profile.sample_rate_hz, depth, is_still, shares)


@dataclass(frozen=True, kw_only=True)
class ArrivalsFit:
    keys: dict[str, str | float]  # These are the scenario's `arrivals`.
    decay_s: Figure
    mean_interval_s: Figure
    drawn_median_s: float
    drawn_sigma_log10: float
    p_value: float  # This is the chance of spreads that differ so much from the drawn ones.
    drawn_spreads_s: Hidden[Array]
    scenario_file: Omitted[str] = None


class _Model(NamedTuple):
    """The optional values come last."""

    log_decay: float
    log_paths_per_decay: float
    spread_sigma: float
    sigma_bels: float
    direct_share: float


_LOWEST = np.array(_Model(-np.inf, np.log(0.3), 0, 0, 0))
_HIGHEST = np.array(_Model(np.inf, np.log(_MOST_PATHS_PER_DECAY), 1, 1.5, 0.99))
_OPTIONAL = {"direct_share": 0.5, "sigma_bels": 0.4}  # The search for each starts here.
_SPARSE_AND_DENSE = (2, 20)  # It starts from these paths per decay too, and may stick at either.


def _marks(spreads_s: Array, bins: Array, depths: Array) -> Array:
    """Returns a row for each room: log(spread), the first bin's share, and two roughnesses."""
    peaks = bins.max(axis=1, keepdims=True)
    bins = np.where(bins >= depths[:, None] * peaks, bins, 0)
    least = np.maximum(depths[:, None], _DEEPEST_SHAPE) * peaks
    before, after = bins[:, 1:-1], bins[:, 2:]
    sums = before + after
    total = sums.sum(axis=1) + least[:, 0]
    # Empty bins raise the second of these more than paths of unequal power do.
    steps = np.abs(before - after).sum(axis=1) / total
    ratios = np.sum(sums * np.abs(np.log((before + least) / (after + least))), axis=1) / total
    return np.column_stack([np.log(spreads_s), bins[:, 0] / bins.sum(axis=1), steps, ratios])


def _moments(marks: Array) -> Array:
    return np.append(marks[:, 0].std(ddof=1), marks.mean(axis=0))


def _are_still(profiles: Sequence[SeenProfile]) -> bool:
    return 2 * sum(each.is_still for each in profiles) > len(profiles)


class _Rooms:
    """Draws rooms as `Arrivals` does, but all at once and with the same chances for each model."""

    def __init__(self, profiles: Sequence[SeenProfile], floors_s: Array, seed: int) -> None:
        from scipy.special import ndtri

        rng, like = np.random.default_rng(seed), np.arange(_ROOMS) * len(profiles) // _ROOMS
        self._bins_s = np.array([each.bin_s for each in profiles])[like, None]
        self._depths = np.array([each.depth for each in profiles])[like]
        self._floors_s = np.maximum(floors_s[like], self._bins_s[:, 0] / 1e3)
        waits = rng.exponential(size=(_ROOMS, (DECAYS + 1) * _MOST_PATHS_PER_DECAY))
        self._times = np.cumsum(waits, axis=1) - waits[:, :1]
        self._scatter = rng.normal(size=waits.shape)
        self._phasors = np.exp(2j * np.pi * rng.random(waits.shape))
        self._are_still = _are_still(profiles)
        self._stretches = ndtri((rng.permutation(_ROOMS)[:, None] + 0.5) / _ROOMS)

    def _paths(self, model: _Model) -> tuple[Array, Array]:
        """Returns the delays and powers, with a row for each room."""
        decays = self._times / np.exp(model.log_paths_per_decay)
        decays = decays[:, : np.count_nonzero(decays.min(axis=0) < DECAYS)]
        scatter = model.sigma_bels * np.log(10) * self._scatter[:, : decays.shape[1]]
        powers = np.exp(scatter - decays) * (decays < DECAYS)
        powers[:, 0] += powers.sum(axis=1) * model.direct_share / (1 - model.direct_share)
        decays_s = np.exp(model.log_decay) * 10 ** (model.spread_sigma * self._stretches)
        return np.minimum(decays, DECAYS) * decays_s, powers

    def _profiles(self, model: _Model) -> Array:
        """Returns the tapered profiles, which begin one and a half bins before the first path."""
        from scipy.ndimage import gaussian_filter1d

        delays_s, powers = self._paths(model)
        places = (np.minimum(delays_s / self._bins_s, _LONGEST_BINS) + 1.5) * _POINTS_PER_BIN
        width = (int(places.max()) // _POINTS_PER_BIN + 3) * _POINTS_PER_BIN
        cells = (places.astype(int) + width * np.arange(_ROOMS)[:, None]).ravel()

        def pulses(weights: Array, rms_points: float) -> Array:
            sums = np.bincount(cells, weights.ravel(), width * _ROOMS).reshape(_ROOMS, width)
            return np.asarray(gaussian_filter1d(sums, rms_points, mode="constant"))

        if not self._are_still:
            return pulses(powers, _PULSE_POINTS)
        gains = np.sqrt(powers) * self._phasors[:, : powers.shape[1]]
        parts = [pulses(part, np.sqrt(2) * _PULSE_POINTS) for part in (gains.real, gains.imag)]
        return np.asarray(parts[0] ** 2 + parts[1] ** 2)

    def marks(self, model: _Model) -> Array:
        profiles = self._profiles(model)
        bins = profiles.reshape(_ROOMS, -1, _POINTS_PER_BIN).sum(axis=2)
        bins[:, 1] += bins[:, 0]
        profiles *= profiles >= self._depths[:, None] * profiles.max(axis=1, keepdims=True)
        profiles /= profiles.sum(axis=1, keepdims=True)
        points = np.arange(profiles.shape[1])
        variances = profiles @ points**2 - (profiles @ points) ** 2 - _PULSE_POINTS**2
        spreads_s = np.sqrt(np.maximum(variances, 0)) * self._bins_s[:, 0] / _POINTS_PER_BIN
        seen_s = np.maximum(spreads_s, self._floors_s)
        return _marks(seen_s, bins[:, 1 : _MOST_BINS + 1], self._depths)


def _measured_marks(spreads: Spreads, profiles: Sequence[SeenProfile]) -> Array:
    bins = np.zeros((len(profiles), max(len(each.shares) for each in profiles) + 2))
    for row, each in zip(bins, profiles, strict=True):
        row[: len(each.shares)] = each.shares
    return _marks(spreads.censored_s, bins, np.array([each.depth for each in profiles]))


class _Match(NamedTuple):
    chi_squared: float
    model: _Model
    errors: tuple[float, float]  # These are the standard errors of log(decay) and log(interval).


def _match(rooms: _Rooms, marks: Array, first: _Model) -> _Match:
    """An optional value that is 0 at first stays so."""
    from scipy.optimize import least_squares

    start = np.array(first)
    free = start != 0
    free[: -len(_OPTIONAL)] = True
    logs = marks[:, 0] - marks[:, 0].mean()
    parts = np.column_stack([logs**2 / (2 * max(logs.std(), _STEP)), marks])
    covariance = np.cov(parts.T) * (1 / len(marks) + 1 / _ROOMS)
    # Rooms that are all alike must not ask for a closer match than the model can give.
    scales = np.hypot(np.sqrt(covariance.diagonal()), _STEP / 6)
    scales[:2] /= _SPREAD_WEIGHT
    wanted = _moments(marks)

    def whole(values: Array) -> Array:
        model = start.copy()
        model[free] = values
        return model

    def misfit(values: Array) -> Array:
        return np.asarray((_moments(rooms.marks(_Model(*whole(values)))) - wanted) / scales)

    def slopes(values: Array) -> Array:
        steps, here = np.where(values + _STEP > _HIGHEST[free], -_STEP, _STEP), misfit(values)
        changes = [misfit(values + step) - here for step in np.diag(steps)]
        return np.asarray(np.transpose(changes) / steps)

    limits = _LOWEST[free], _HIGHEST[free]
    found = least_squares(misfit, start[free], slopes, limits, ftol=0.01, xtol=1e-4, max_nfev=25)
    of_decay, of_density = np.linalg.pinv(found.jac)[:2] / scales
    decay_error, interval_error = (
        float(np.sqrt(abs(each @ covariance @ each))) for each in (of_decay, of_decay - of_density)
    )
    model = _Model(*map(float, whole(found.x)))
    return _Match(2 * found.cost, model, (decay_error, interval_error))


def _best_match(rooms: _Rooms, marks: Array) -> _Match:
    """The model gets an optional value only if that matches significantly better."""

    def from_both_ends(first: _Model) -> _Match:
        starts = (first._replace(log_paths_per_decay=np.log(each)) for each in _SPARSE_AND_DENSE)
        return min(_match(rooms, marks, start) for start in starts)

    scatter = float(np.clip(marks[:, 0].std() / np.log(10), _STEP, 0.9))
    best = from_both_ends(_Model(marks[:, 0].mean(), 0, scatter, 0, 0))
    for name, value in _OPTIONAL.items():
        if best.chi_squared > CHI_SQUARED_95:
            richer = from_both_ends(best.model._replace(spread_sigma=scatter, **{name: value}))
            if richer.chi_squared < best.chi_squared - CHI_SQUARED_95:
                best = richer
    return best


def _scenario_keys(model: _Model, are_still: bool) -> dict[str, str | float]:
    values = {
        "mean_interval_s": np.exp(model.log_decay - model.log_paths_per_decay),
        "decay_s": np.exp(model.log_decay),
        "sigma_db": round(10 * model.sigma_bels, 1),
        "spread_sigma": round(model.spread_sigma, 3),
    }
    keys = {name: float(f"{value:.3g}") for name, value in values.items() if value}
    if share := model.direct_share:
        keys["direct_db"] = round(float(to_db(share / (1 - share))), 1)
    return {"model": "poisson", **keys, "phases": "deterministic" if are_still else "fading"}


def fit_arrivals(spreads: Spreads, profiles: Sequence[SeenProfile]) -> ArrivalsFit:
    """The spreads must be enough for a law."""
    from scipy import stats

    marks, rooms = _measured_marks(spreads, profiles), _Rooms(profiles, spreads.floors_s, seed=0)
    sides = stats.t.ppf([0.025, 0.975], len(marks) - 1)
    _, model, (decay_error, interval_error) = _best_match(rooms, marks)
    drawn_s = np.exp(_Rooms(profiles, spreads.floors_s, seed=1).marks(model)[:, 0])

    def figure(label: str, log_value: float, error: float) -> Figure:
        low, high = np.exp(log_value + sides * min(error, _MOST_LOG_ERROR))
        return Figure(label, "s", float(np.exp(log_value)), (float(low), float(high)))

    interval = figure("Mean interval", model.log_decay - model.log_paths_per_decay, interval_error)
    bin_s = float(np.median([each.bin_s for each in profiles]))
    is_densest = model.log_paths_per_decay + _STEP > _HIGHEST[1]
    if is_densest or min(interval.interval or ()) < bin_s:
        interval = Figure.of(interval.label, "s", Notice("arrivals_unresolved", bin_s=bin_s))
    return ArrivalsFit(
        keys=_scenario_keys(model, _are_still(profiles)),
        decay_s=figure("Decay", model.log_decay, decay_error),
        mean_interval_s=interval,
        drawn_median_s=float(np.exp(np.log(drawn_s).mean())),
        drawn_sigma_log10=float(np.log10(drawn_s).std(ddof=1)),
        p_value=float(stats.ks_2samp(np.exp(marks[:, 0]), drawn_s, method="asymp")[1]),
        drawn_spreads_s=drawn_s,
    )
