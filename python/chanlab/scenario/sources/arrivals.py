"""Delay profiles drawn from a model of how paths arrive."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, from_db, to_db
from ...base.delay_moments import delay_moments
from ...base.errors import refusal
from ...base.records import (
    Record,
    choice,
    integer,
    key,
    list_of,
    number,
    positive,
    record,
    required,
)
from ..path import MOST_PATHS, Path
from .source import DrawnPaths, PathSource
from .two_state_arrivals import (
    ArrivalState,
    gilbert_bins,
    pseudo_markov_intervals,
    weibull_interval,
)

DECAYS = 7  # a profile ends 30 dB down
# Saleh and Valenzuela's own values, for a model that is given none.
_RAY_INTERVAL_S = 5e-9
_RAY_DECAY_S = 20e-9
_CLUSTER_INTERVAL_S = 300e-9
_CLUSTER_DECAY_S = 60e-9
_EXPONENTIAL_TAPS = 24
_COMMON = ("mean_interval_s", "decay_s")
_GILBERT = ("burst_start_probability", "burst_end_probability", "path_probability")
_probability = number(1e-6, 1)
# The keys that each model needs, and those that it may have.
_MODELS = {
    "poisson": (_COMMON, ()),
    "delta_k": ((*_COMMON, "delta_s", "k"), ()),
    "weibull": ((*_COMMON, "shape"), ()),
    "gilbert": (("decay_s", "bin_s", *_GILBERT), ()),
    "pseudo_markov": (("decay_s", "states"), ()),
    "saleh_valenzuela": ((), (*_COMMON, "cluster_interval_s", "cluster_decay_s")),
    "exponential": (("rms_delay_spread_s",), ("taps",)),
    "two_ray": (("rms_delay_spread_s",), ("echo_db",)),
}


@dataclass(frozen=True, kw_only=True)
class Arrivals(Record, PathSource):
    """Paths from a statistical model of how they arrive.

    The seed draws the delay profile, which ends 30 dB down. Each `model` has its own keys, and
    refuses those of the others:

    - `poisson` has paths that arrive independently. It needs mean_interval_s and decay_s.
    - `delta_k` has paths that bunch together or keep apart. It needs those two, delta_s and `k`.
    - `weibull` has intervals that follow a Weibull law. It needs those two, and `shape`.
    - `gilbert` has bursts of paths with empty gaps between them, on a grid of delays. It needs
      decay_s, bin_s, burst_start_probability, burst_end_probability and path_probability.
    - `pseudo_markov` has two laws of intervals, which take turns. It needs decay_s and `states`.
    - `saleh_valenzuela` has paths in clusters. It takes mean_interval_s, decay_s,
      cluster_interval_s and cluster_decay_s, and has a default for each.
    - `exponential` has evenly spaced taps. It needs rms_delay_spread_s, and may have `taps`.
    - `two_ray` has one echo. It needs rms_delay_spread_s, and may have echo_db.

    Args:
        model: How the paths arrive.
        mean_interval_s: The mean time from one path to the next. The default is only for
            saleh_valenzuela.
        decay_s: The delay over which the paths' power falls to 1/e. The default is only for
            saleh_valenzuela.
        delta_s: For delta_k, the time after each path during which the next is more or less likely.
        k: For delta_k, how many times as readily a path arrives during that time.
        shape: For `weibull`, the shape of the intervals' law. 1 is the Poisson model.
        bin_s: For `gilbert`, the step of the grid. Each bin holds one path or none.
        burst_start_probability: For `gilbert`, the chance that a burst starts after a bin of a gap.
        burst_end_probability: For `gilbert`, the chance that a burst ends after one of its bins.
        path_probability: For `gilbert`, the chance that a bin of a burst holds a path.
        states: For pseudo_markov, the two states. The first begins after the path at delay 0.
        cluster_interval_s: For saleh_valenzuela, the mean time from one cluster to the next.
        cluster_decay_s: For saleh_valenzuela, the delay over which the clusters' power falls to
            1/e.
        rms_delay_spread_s: For `exponential` and two_ray, the RMS delay spread.
        taps: For `exponential`, the number of paths.
        echo_db: For two_ray, the power of the echo against the first path.
        sigma_db: Scatters the paths' powers at random, with this standard deviation.
        spread_sigma: Makes rooms differ in size. The seed stretches all delays by one factor, and
            this is the standard deviation of its log10.
        direct_db: Adds a direct ray at delay 0, with this power against all the other paths.
        phases: How each path changes. With `fading` it has Rayleigh fading. With `deterministic` it
            is one plane wave from a random direction. With `random` its phase takes a random walk.
        phase_step_deg: For `random` phases, the RMS change for each wavelength travelled.
    """

    model: str = required(choice(_MODELS))
    mean_interval_s: float | None = key(positive(), implied=_RAY_INTERVAL_S)
    decay_s: float | None = key(positive(), implied=_RAY_DECAY_S)
    delta_s: float | None = key(positive())
    k: float | None = key(number(0, 100))
    shape: float | None = key(number(0.2, 20))
    bin_s: float | None = key(positive(0.1, "it is in seconds: 5 ns is 5e-9"))
    burst_start_probability: float | None = key(_probability)
    burst_end_probability: float | None = key(_probability)
    path_probability: float | None = key(_probability)
    states: tuple[ArrivalState, ...] | None = key(list_of(record(ArrivalState), 2, 2))
    cluster_interval_s: float | None = key(positive(), implied=_CLUSTER_INTERVAL_S)
    cluster_decay_s: float | None = key(positive(), implied=_CLUSTER_DECAY_S)
    rms_delay_spread_s: float | None = key(positive())
    taps: int | None = key(integer(2, MOST_PATHS), implied=_EXPONENTIAL_TAPS)
    echo_db: float | None = key(number(-60, 60), implied=0)
    sigma_db: float = key(number(0, 30), 0.0)
    spread_sigma: float = key(number(0, 1), 0.0)
    direct_db: float | None = key(number(-60, 60))
    phases: str = key(choice(("fading", "deterministic", "random")), "fading")
    phase_step_deg: float = key(number(0, 720), 90.0)

    def _check(self) -> None:
        needed, optional = _MODELS[self.model]
        for name in {name for lists in _MODELS.values() for names in lists for name in names}:
            if name in needed and getattr(self, name) is None:
                raise refusal("model_needs_key", model=self.model, name=name)
            if name not in needed + optional and getattr(self, name) is not None:
                raise refusal("key_not_for_model", name=name, model=self.model)

    def _interval(self, rng: np.random.Generator) -> float:
        mean_s = self.mean_interval_s or _RAY_INTERVAL_S
        if self.shape:
            return weibull_interval(mean_s, self.shape, rng)
        wait_s = rng.exponential(mean_s)
        if self.delta_s is None or self.k is None:
            return wait_s
        # For delta_s after each arrival, the next comes k times as readily.
        return (
            wait_s / self.k
            if wait_s < self.k * self.delta_s
            else wait_s + self.delta_s * (1 - self.k)
        )

    def _intervals(self, rng: np.random.Generator) -> Callable[[], float]:
        """Returns what draws one interval after another."""
        if self.states:
            return functools.partial(next, pseudo_markov_intervals(self.states, rng))
        if bin_s := self.bin_s:
            start, end, path = (getattr(self, name) for name in _GILBERT)
            return lambda: bin_s * gilbert_bins(start, end, path, rng)
        return lambda: self._interval(rng)

    def _profile(self, rng: np.random.Generator) -> tuple[Array, Array]:
        if spread_s := self.rms_delay_spread_s:
            if self.model == "two_ray":
                delays, levels_db = np.array([0.0, 1.0]), np.array([0, self.echo_db or 0])
            else:
                delays = np.linspace(0, DECAYS, self.taps or _EXPONENTIAL_TAPS)
                levels_db = to_db(np.exp(-delays))
            return delays * spread_s / delay_moments(delays, from_db(levels_db))[1], levels_db

        decay_s = self.decay_s or _RAY_DECAY_S
        cluster_decay_s = self.cluster_decay_s or _CLUSTER_DECAY_S
        starts = [0.0]
        if self.model == "saleh_valenzuela":
            interval_s = self.cluster_interval_s or _CLUSTER_INTERVAL_S
            starts = _times(lambda: rng.exponential(interval_s), DECAYS * cluster_decay_s)
        rays = [
            (start + lag, start / cluster_decay_s + lag / decay_s)
            for start in starts
            for lag in _times(self._intervals(rng), (DECAYS - start / cluster_decay_s) * decay_s)
        ]
        delays, decays = np.array(sorted(rays)).T
        _check_count(len(delays))
        return delays, to_db(np.exp(-decays))

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        delays, levels_db = self._profile(rng)
        if self.spread_sigma:
            delays = delays * 10 ** rng.normal(0, self.spread_sigma)
        paths = []
        for delay_s, level_db in zip(delays, levels_db, strict=True):
            path = Path(delay_s=delay_s, power_db=level_db + rng.normal(0, self.sigma_db))
            if self.phases != "fading":
                path = path.replace(spectrum="static", phase_deg=rng.uniform(0, 360))
            if self.phases == "deterministic":  # a plane wave from one direction
                path = path.replace(los_doppler_ratio=np.cos(rng.uniform(0, np.pi)))
            elif self.phases == "random":
                path = path.replace(phase_step_deg=self.phase_step_deg)
            paths.append(path)
        if self.direct_db is not None:
            direct_db = self.direct_db + to_db(sum(from_db(path.power_db) for path in paths))
            paths[0] = _with_direct_ray(paths[0], direct_db)
        return DrawnPaths(tuple(paths))


def _with_direct_ray(path: Path, direct_db: float) -> Path:
    power_db = to_db(from_db(path.power_db) + from_db(direct_db))
    if path.spectrum == "static":
        return path.replace(power_db=power_db)
    return path.replace(power_db=power_db, k_factor_db=direct_db - path.power_db)


def _check_count(paths: int) -> None:
    if paths > MOST_PATHS:
        raise refusal("too_many_arrivals", most_paths=MOST_PATHS)


def _times(interval: Callable[[], float], end_s: float) -> list[float]:
    times = [0.0]
    while (time := times[-1] + interval()) < end_s:
        times.append(time)
        _check_count(len(times))
    return times
