"""Delay profiles drawn from a model of how paths arrive."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array, from_db, to_db
from ...base.delay_moments import delay_moments
from ...base.errors import InputError
from ...base.records import Record, choice, integer, key, number, positive, required
from ..path import MOST_PATHS, Path
from .source import DrawnPaths, PathSource

_DECAYS = 7  # a profile ends 30 dB down
_COMMON = ("mean_interval_s", "decay_s")
# The keys that each model needs, and those that it may have.
_MODELS = {
    "poisson": (_COMMON, ()),
    "delta_k": ((*_COMMON, "delta_s", "k"), ()),
    "weibull": ((*_COMMON, "shape"), ()),
    "saleh_valenzuela": ((), (*_COMMON, "cluster_interval_s", "cluster_decay_s")),
    "exponential": (("rms_delay_spread_s",), ("taps",)),
    "two_ray": (("rms_delay_spread_s",), ("echo_db",)),
}


@dataclass(frozen=True, kw_only=True)
class Arrivals(Record, PathSource):
    model: str = required(choice(_MODELS))
    mean_interval_s: float | None = key(positive())
    decay_s: float | None = key(positive())
    delta_s: float | None = key(positive())
    k: float | None = key(number(0, 100))
    shape: float | None = key(number(0.2, 20))
    cluster_interval_s: float | None = key(positive())
    cluster_decay_s: float | None = key(positive())
    rms_delay_spread_s: float | None = key(positive())
    taps: int | None = key(integer(2, MOST_PATHS))
    echo_db: float | None = key(number(-60, 60))
    sigma_db: float = key(number(0, 30), 0.0)
    phases: str = key(choice(("fading", "deterministic", "random")), "fading")
    phase_step_deg: float = key(number(0, 720), 90.0)

    def _check(self) -> None:
        needed, optional = _MODELS[self.model]
        for name in {name for lists in _MODELS.values() for names in lists for name in names}:
            if name in needed and getattr(self, name) is None:
                raise InputError(f"model {self.model} needs {name}; add it")
            if name not in needed + optional and getattr(self, name) is not None:
                raise InputError(f"{name} does not apply to model {self.model}; remove it")

    def _interval(self, rng: np.random.Generator) -> float:
        mean_s = self.mean_interval_s or 5e-9
        if self.shape:
            from scipy.special import gamma

            return float(rng.weibull(self.shape) * mean_s / gamma(1 + 1 / self.shape))
        wait_s = rng.exponential(mean_s)
        if self.delta_s is None or self.k is None:
            return wait_s
        # For delta_s after each arrival, the next comes k times as readily.
        return (
            wait_s / self.k
            if wait_s < self.k * self.delta_s
            else wait_s + self.delta_s * (1 - self.k)
        )

    def _profile(self, rng: np.random.Generator) -> tuple[Array, Array]:
        if spread_s := self.rms_delay_spread_s:
            if self.model == "two_ray":
                delays, levels_db = np.array([0.0, 1.0]), np.array([0, self.echo_db or 0])
            else:
                delays = np.linspace(0, _DECAYS, self.taps or 24)
                levels_db = to_db(np.exp(-delays))
            return delays * spread_s / delay_moments(delays, from_db(levels_db))[1], levels_db

        decay_s, cluster_decay_s = self.decay_s or 20e-9, self.cluster_decay_s or 60e-9
        starts = [0.0]
        if self.model == "saleh_valenzuela":
            interval_s = self.cluster_interval_s or 300e-9
            starts = _times(lambda: rng.exponential(interval_s), _DECAYS * cluster_decay_s)
        rays = [
            (start + lag, start / cluster_decay_s + lag / decay_s)
            for start in starts
            for lag in _times(
                lambda: self._interval(rng), (_DECAYS - start / cluster_decay_s) * decay_s
            )
        ]
        delays, decays = np.array(sorted(rays)).T
        _check_count(len(delays))
        return delays, to_db(np.exp(-decays))

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        delays, levels_db = self._profile(rng)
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
        return DrawnPaths(tuple(paths))


def _check_count(paths: int) -> None:
    if paths > MOST_PATHS:
        raise InputError(
            f"arrivals drew over {MOST_PATHS} paths; raise the intervals or shorten the decays"
        )


def _times(interval: Callable[[], float], end_s: float) -> list[float]:
    times = [0.0]
    while (time := times[-1] + interval()) < end_s:
        times.append(time)
        _check_count(len(times))
    return times
