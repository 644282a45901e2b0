"""What a replay needs to know of a sounding, beside its responses.

A sounding stores this when it is made. Its replay then never changes with the estimators.
"""

from dataclasses import dataclass

from ...analysis.sounding import SoundingFigures
from ...base.records import Record, integer, key, list_of, number, positive, required
from ...probing.probes import LONGEST

# In radians. Less is the tracker's own settling, which is played as it was measured.
LEAST_WANDER = 0.2
_read_lag = number(-LONGEST, 2 * LONGEST)


@dataclass(frozen=True, kw_only=True)
class ReplayOutline(Record):
    """Lags are in taps, and powers are those of a path's gain.

    Args:
        snapshots: How many were measured.
        link: The receiver and transmitter that the rest is of, counted as the responses are.
        path_lags: Where the paths lie, in order.
        last_lag: Where the profile ends, if that is beyond the last of those.
        threshold: The power from which a tap far from any path is played too.
        power: The power of the whole channel.
        first_start: The input sample at which the first snapshot's period starts.
        steady_lag: Where a path lies whose phase is the oscillators' wander, if there is any.
        floor: The power of the noise in a tap. If it is given, the noise is not played.
    """

    snapshots: int = required(integer(1, 2**62))
    link: int = required(integer(0, 63))
    path_lags: tuple[float, ...] = required(list_of(_read_lag, 1, LONGEST))
    last_lag: float = required(_read_lag)
    threshold: float = required(number(0))
    power: float = required(positive())
    first_start: float = required(number())
    steady_lag: float | None = key(_read_lag)
    floor: float | None = key(number(0))


def outline_of(figures: SoundingFigures) -> ReplayOutline:
    """Reads it from figures that count the paths down to the default threshold."""
    link = figures.main
    profile, motion = link.profile, link.motion
    has_wander = motion.reference is not None and motion.wander_radians >= LEAST_WANDER
    return ReplayOutline(
        snapshots=profile.snapshots,
        link=next(index for index, each in enumerate(figures.links) if each is link),
        path_lags=tuple(profile.path_lags),
        last_lag=profile.path_lags[-1],
        threshold=profile.threshold,
        power=profile.total_gain,
        first_start=figures.first_start,
        steady_lag=float(profile.path_lags[motion.reference]) if has_wander else None,
        floor=profile.floor,
    )
