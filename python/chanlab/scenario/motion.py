"""Delays, gains and phases that follow a plan in time."""

import itertools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.forms import Either, Pair, form_of, takes
from ..base.records import Reader, Record, key, list_of, number, positive, required

LONGEST_TIME_S = 1e7
seconds = number(0, LONGEST_TIME_S)
_RAMP_POINTS = 33


class Curve(NamedTuple):
    """A curve that is straight between its points, or cubic with slopes.

    It holds its ends, or repeats.
    """

    times_s: Array
    values: Array
    slopes: Array | None = None
    period_s: float = 0.0


class Range(NamedTuple):
    """The distance between the ends, cubic between its points. It holds its ends."""

    times_s: Array
    distances_m: Array
    speeds_m_s: Array  # at which the distance grows

    @property
    def is_fixed(self) -> bool:
        return not np.ptp(self.distances_m)

    @property
    def top_speed_m_s(self) -> float:
        widths_s, rises_m = np.diff(self.times_s), np.diff(self.distances_m)
        between = rises_m[widths_s > 0] / widths_s[widths_s > 0]
        return float(np.abs(np.append(self.speeds_m_s, between)).max())

    def at(self, times_s: Array) -> "Range":
        """Returns the same range, with other points."""
        if len(self.times_s) == 1:
            return Range(times_s, np.full(len(times_s), self.distances_m[0]), 0 * times_s)
        inside_s = np.clip(times_s, self.times_s[0], self.times_s[-1])
        after = np.minimum(np.searchsorted(self.times_s, inside_s, "right"), len(self.times_s) - 1)
        before = after - 1
        width_s = self.times_s[after] - self.times_s[before]
        mean_speed = (self.distances_m[after] - self.distances_m[before]) / width_s
        first, last = self.speeds_m_s[before], self.speeds_m_s[after]
        # Hermite's cubic, in powers of the share x of its piece.
        x = (inside_s - self.times_s[before]) / width_s
        square, cube = 3 * mean_speed - 2 * first - last, first + last - 2 * mean_speed
        distances_m = self.distances_m[before] + width_s * x * (first + x * (square + x * cube))
        speeds_m_s = first + x * (2 * square + 3 * x * cube)
        return Range(times_s, distances_m, speeds_m_s * (inside_s == times_s))


def timed(read_value: Reader) -> Reader:
    """Reads [[time_s, value], ...]."""
    read_pairs = list_of(list_of(number(), 2, 2), 1, 10_000)
    pair = Pair(form_of(seconds), form_of(read_value))

    @takes(form_of(read_pairs)._replace(item=pair))
    def read(value: Any, name: str) -> tuple[tuple[float, float], ...]:
        pairs = tuple(
            (seconds(time_s, f"a time in {name}"), read_value(level, f"a value in {name}"))
            for time_s, level in read_pairs(value, name)
        )
        for (before, _), (after, _) in itertools.pairwise(pairs):
            if after <= before:
                raise refusal("times_not_rising", name=name, after=after, before=before)
        return pairs

    return read


_fixed_distance = number(1e-3, 1e12)
_timed_distance = timed(_fixed_distance)


@takes(Either(form_of(_fixed_distance), form_of(_timed_distance)))
def read_distance(value: Any, name: str) -> Any:
    is_list = isinstance(value, list | tuple | np.ndarray)
    return (_timed_distance if is_list else _fixed_distance)(value, name)


def smooth_step(start_s: float, length_s: float) -> tuple[Array, Array]:
    """Returns times, and values that rise from 0 to 1."""
    position = np.linspace(0, 1, _RAMP_POINTS if length_s else 2)
    return start_s + length_s * position, np.sin(np.pi / 2 * position) ** 2


def life_gate(birth_s: float | None, death_s: float | None, ramp_s: float) -> Curve:
    times, values = [], []
    for start_s, rises in ((birth_s, True), (death_s, False)):
        if start_s is not None:
            ramp_times, ramp = smooth_step(start_s, ramp_s)
            times.append(ramp_times)
            values.append(ramp if rises else 1 - ramp)
    return Curve(np.concatenate(times), np.concatenate(values))


@dataclass(frozen=True, kw_only=True)
class DelaySwing(Record):
    """A sine on a path's delay, as in 3GPP's moving propagation conditions.

    Args:
        amplitude_s: How far the delay swings to each side of delay_s.
        period_s: The time that one whole swing takes.
        phase_deg: The sine's phase at the start.
    """

    amplitude_s: float = required(number(0))
    period_s: float = required(positive(LONGEST_TIME_S))
    phase_deg: float = key(number(), 0.0)

    def curve(self) -> Curve:
        position = np.linspace(0, 1, 1025)
        angle = 2 * np.pi * position + np.radians(self.phase_deg)
        slopes = self.amplitude_s * np.cos(angle) * 2 * np.pi / self.period_s
        values = self.amplitude_s * np.sin(angle)
        return Curve(position * self.period_s, values, slopes, self.period_s)


@dataclass(frozen=True, kw_only=True)
class Train(Record):
    """A train that passes masts beside its track, with the names that 3GPP gives the distances.

    The path's Doppler shift swings between plus and minus its maximum Doppler shift as the train
    passes each mast.

    Args:
        ds_m: The distance between the masts.
        dmin_m: The distance from the masts to the track.
        speed_m_s: The train's speed. It sets the timing of the swings, and not their size.
    """

    ds_m: float = required(positive(1e6))
    dmin_m: float = required(positive(1e6))
    speed_m_s: float = required(positive(1e5))

    def phase_cycles(self, max_doppler_hz: float) -> Curve:
        # Points crowd at the mast, where the Doppler swings.
        widest = np.arcsinh(self.ds_m / 2 / self.dmin_m)
        past_mast = self.dmin_m * np.sinh(np.linspace(-widest, widest, 2001))
        range_m = np.hypot(self.dmin_m, past_mast)
        times = (past_mast - past_mast[0]) / self.speed_m_s
        phases = max_doppler_hz * (range_m[0] - range_m) / self.speed_m_s
        doppler = -max_doppler_hz * past_mast / range_m
        return Curve(
            np.concatenate([times, times[-1] + times[1:]]),
            np.concatenate([phases, -phases[1:]]),
            np.concatenate([doppler, -doppler[1:]]),
            2 * times[-1],
        )


@dataclass(frozen=True, kw_only=True)
class Bursts(Record):
    """Scatter that comes and goes, as when people pass between fixed terminals.

    The scatter is switched at random times, and the direct rays stay. At least one path must be
    Rician, which means that it has k_factor_db.

    Args:
        mean_on_s: The mean time for which the scatter is there.
        mean_off_s: The mean time for which it is gone.
    """

    mean_on_s: float = required(positive(1e3))
    mean_off_s: float = required(positive(1e3))

    def gate(self, rng: np.random.Generator) -> Curve:
        """Returns the curve that switches the scatter. It repeats after 512 bursts."""
        ramp_s = min(self.mean_on_s, self.mean_off_s) / 10
        means = np.array([self.mean_off_s, self.mean_on_s])
        ends = np.cumsum(ramp_s + rng.exponential(means - ramp_s, (512, 2)))
        ramp_times, rise = smooth_step(-ramp_s, ramp_s)
        values = np.tile(np.concatenate([rise, 1 - rise]), 512)
        return Curve((ends[:, None] + ramp_times).ravel(), values, None, float(ends[-1]))
