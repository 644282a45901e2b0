"""What the path loss leaves of the signal, against time."""

from functools import partial

import numpy as np

from ..base.arrays import SPEED_OF_LIGHT_M_S, Array, from_db
from ..base.errors import refusal
from .crowding import added_times_s
from .motion import Curve, Range
from .path import Table
from .schema import Scenario

# For each factor of e in distance. That is close enough for the nulls of a ground reflection.
_POINTS_PER_NEPER = 1000


def _along_legs(distance_m: float | Table) -> tuple[Array, Array]:
    """Returns times and distances, which lie evenly in log distance."""
    is_fixed = isinstance(distance_m, float)
    times, distances = np.array([(0, distance_m)] if is_fixed else distance_m).T
    point_times = [times[:1]]
    for leg in range(len(times) - 1):
        near, far = distances[leg], distances[leg + 1]
        if abs(far - near) > SPEED_OF_LIGHT_M_S * (times[leg + 1] - times[leg]):
            raise refusal("faster_than_light", far=far)
        count = 2 + int(_POINTS_PER_NEPER * abs(np.log(far / near)))
        share = (np.geomspace(near, far, count)[1:] - near) / (far - near) if far != near else 1
        point_times.append(np.atleast_1d(times[leg] + share * (times[leg + 1] - times[leg])))
    at = np.concatenate(point_times)
    return at, np.interp(at, times, distances)


def _along_track(course: Range) -> tuple[Array, Array]:
    """Returns times and distances along a track, which lie evenly in log distance.

    Each of its pieces is cut into equal times.
    """
    cuts = 1 + (_POINTS_PER_NEPER * np.abs(np.diff(np.log(course.distances_m)))).astype(int)
    ends = np.append(0, np.cumsum(cuts))
    times_s = np.interp(np.arange(ends[-1] + 1), ends, course.times_s)
    return times_s, course.at(times_s).distances_m


def mean_gain(scenario: Scenario) -> Curve | None:
    """Returns the gain as an amplitude."""
    if scenario.path_loss is None:
        return None
    if scenario.track:
        times_s, distances_m = _along_track(scenario.track.course)
    else:
        assert scenario.distance_m is not None  # a scenario checks that it has one of the two
        times_s, distances_m = _along_legs(scenario.distance_m)
    distance_at = partial(np.interp, xp=times_s, fp=distances_m)
    added_s = added_times_s(scenario.path_loss, scenario.carrier_hz, times_s, distance_at)
    times_s = np.sort(np.append(times_s, added_s))
    loss_db = scenario.path_loss.loss_db(distance_at(times_s), scenario.carrier_hz)
    gains_db = loss_db[0] * scenario.path_loss.relative - loss_db
    if gains_db.max() > 300:
        raise refusal("loss_is_a_gain", gain_db=gains_db.max())
    return Curve(times_s, np.sqrt(from_db(gains_db)))
