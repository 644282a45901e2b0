"""Paths that hop between delays."""

from dataclasses import dataclass

import numpy as np

from ...base.errors import refusal
from ...base.records import Record, integer, key, list_of, number, positive, required
from ..motion import Curve, seconds
from ..path import Path
from .source import DrawnPaths, PathSource

_HOPS_PER_PERIOD = 2048


@dataclass(frozen=True, kw_only=True)
class BirthDeath(Record, PathSource):
    """Static paths of equal power, which take turns to hop to a free one of the given delays.

    Args:
        delays_s: The delays that a path can have. There must be more of them than paths.
        hop_s: The time from one hop to the next.
        ramp_s: How long a hop takes. It must be shorter than hop_s.
        paths: How many paths there are at any time.
    """

    delays_s: tuple[float, ...] = required(list_of(number(0), 3, 256))
    hop_s: float = required(positive(1e3))
    ramp_s: float = key(seconds, 1e-4)
    paths: int = key(integer(1, 255), 2)

    def _check(self) -> None:
        if self.ramp_s >= self.hop_s:
            raise refusal("ramp_too_long", ramp_s=self.ramp_s)
        if self.paths >= len(self.delays_s):
            raise refusal("nowhere_to_hop", paths=self.paths)

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        paths = tuple(Path(delay_s=delay_s, spectrum="static") for delay_s in self.delays_s)
        return DrawnPaths(paths, gates=tuple(self._gates(rng)), gated_power=self.paths)

    def _gates(self, rng: np.random.Generator) -> list[Curve]:
        """Returns a curve for each delay.

        The hops run forwards and then back, so that they can repeat.
        """
        held = list(rng.choice(len(self.delays_s), self.paths, replace=False))
        lit = np.zeros((_HOPS_PER_PERIOD // 2 + 1, len(self.delays_s)))
        for hop, row in enumerate(lit):
            row[held] = 1
            free = np.flatnonzero(row == 0)
            held[hop % self.paths] = free[rng.integers(len(free))]
        lit = np.concatenate([lit, lit[-2::-1]])
        gates = []
        for column in lit.T:
            hops = np.flatnonzero(np.diff(column)) + 1
            times = np.stack([hops * self.hop_s - self.ramp_s, hops * self.hop_s], axis=1)
            values = np.stack([column[hops - 1], column[hops]], axis=1)
            period_s = _HOPS_PER_PERIOD * self.hop_s
            gates.append(Curve(np.append(0, times), np.append(column[0], values), None, period_s))
        return gates
