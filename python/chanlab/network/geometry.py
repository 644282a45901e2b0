"""The distance between two nodes against time."""

import itertools

import numpy as np

from ..base.arrays import Array
from ..scenario.motion import Range
from .node import Node

# Each point lies this share of the distance from the last. A cubic then misses by a few billionths
# of the closest approach, and still follows the nulls of a ground reflection.
_STEP = 0.005
_CLOSEST_M = 0.01  # a nearer pass gets no more points


def positions_m(node: Node, times_s: Array) -> Array:
    """Returns a row of x, y and height for each time."""
    rows = np.array([(*row, 0.0)[:4] for row in node.waypoints])
    return np.stack([np.interp(times_s, rows[:, 0], axis) for axis in rows[:, 1:].T], axis=1)


def top_speed_m_s(node: Node) -> float:
    steps = np.diff(np.array(node.waypoints), axis=0)
    return float((np.linalg.norm(steps[:, 1:], axis=1) / steps[:, 0]).max(initial=0))


def _leg(start_s: float, end_s: float, start: Array, end: Array) -> tuple[Array, Array, Array]:
    """Returns the range while one node moves straight as the other sees it.

    Points crowd where it passes closest.
    """
    if not (length := float(np.linalg.norm(end - start))):
        return np.array([start_s, end_s]), np.full(2, np.linalg.norm(start)), np.zeros(2)
    heading = (end - start) / length
    first = float(start @ heading)  # how far it is past the closest point
    closest = float(np.linalg.norm(start - first * heading))
    scale = max(closest, _CLOSEST_M)
    bounds = np.arcsinh(np.array([first, first + length]) / scale)
    past = scale * np.sinh(np.linspace(bounds[0], bounds[1], 2 + int(np.ptp(bounds) / _STEP)))
    past[[0, -1]] = first, first + length
    distances = np.hypot(closest, past)
    speeds = length / (end_s - start_s) * past / np.maximum(distances, 1e-12)
    return np.interp(past, past[[0, -1]], [start_s, end_s]), distances, speeds


def range_between(first: Node, second: Node) -> Range:
    """A turn's time stands twice in it, with the speed before and after."""
    times = np.unique([row[0] for node in (first, second) for row in node.waypoints])
    apart = positions_m(second, times) - positions_m(first, times)
    if len(times) == 1:
        return Range(times, np.linalg.norm(apart, axis=1), np.zeros(1))
    legs = [
        _leg(times[a], times[b], apart[a], apart[b])
        for a, b in itertools.pairwise(range(len(times)))
    ]
    return Range(*map(np.concatenate, zip(*legs, strict=True)))
