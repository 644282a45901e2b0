"""Diffraction over one or two absorbing knife edges, by Fresnel's theory.

An edge that makes a path longer by Δ has the parameter v = ±2 sqrt(Δ / λ), which is positive if it
blocks the path. Δ comes from the true lengths, so v stays finite close behind an edge. Against free
space, the field behind one edge is

    F(v) = erfc(v sqrt(jπ / 2)) / 2.

Behind two it is a double Fresnel integral over a wedge of the plane. A cut along the line from the
origin through the wedge's tip leaves two single integrals, with no further approximation:

    G(v1, w2) + G(v2, w1), plus 1 if neither edge blocks the direct ray,
    G(v, w) = v / 2π ∫ exp(-jπ (v² + t²) / 2) / (v² + t²) dt, from t = w upwards.

Here v is an edge's parameter on the direct path, and w that on the path from or to the other edge.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Array, squared, to_db
from ..base.records import Record, number, positive, required

_Point = tuple[Any, Any]  # the distance from the transmitter and the height, in metres
# The trapezoid rule on a logarithmic grid. Its error is about exp(-π² / step), or 2e-6.
_LOG_STEP = 0.75
_NODES = np.exp(np.arange(-42, 3.5, _LOG_STEP))
_GRAZING = 1e-4  # parameters below this are taken as 0, where G is 0 / 0


@dataclass(frozen=True, kw_only=True)
class Edge(Record):
    """A knife edge: a thin obstacle across the path, such as a ridge or a wall.

    Args:
        distance_m: Its distance from the transmitter, along the ground.
        height_m: The height of its top, above the same level as tx_height_m and rx_height_m.
    """

    distance_m: float = required(positive(1e7))
    height_m: float = required(number(0, 1e5))


def _parameter(start: _Point, top: _Point, end: _Point, wavelength_m: float) -> Array:
    up, down = ((b[0] - a[0]) + 1j * (b[1] - a[1]) for a, b in ((start, top), (top, end)))
    bend = np.angle(up) - np.angle(down)
    # By the law of cosines, Δ is this length times sin²(bend / 2). Nothing cancels in that form.
    length_m = 4 * abs(up) * abs(down) / (abs(up) + abs(down) + abs(up + down))
    return np.asarray(2 * np.sin(bend / 2) * np.sqrt(length_m / wavelength_m))


def _one_edge(v: Array) -> Any:
    from scipy.special import erfc

    return erfc(v * np.sqrt(0.5j * np.pi)) / 2


def _half_wedge(v: Array, w: Array) -> Any:
    """Computes the integral G(v, w) of one half wedge.

    Along v² + t² = v² + w² - 2ju / π, the integrand decays as exp(-u).
    """
    tip = v**2 + w**2
    integral = sum(
        _LOG_STEP * u * np.exp(-u) / ((tip - 2j * u / np.pi) * np.sqrt(w**2 - 2j * u / np.pi))
        for u in _NODES
    )
    tail = -1j * v / (2 * np.pi**2) * np.exp(-0.5j * np.pi * tip) * integral
    whole_line = np.where(v < 0, -1, 1) * _one_edge(np.abs(v))
    return np.where(w < 0, whole_line - tail, tail)


def _two_edges(tx: _Point, first: _Point, second: _Point, rx: _Point, wavelength_m: float) -> Any:
    v1, v2 = (_parameter(tx, top, rx, wavelength_m) for top in (first, second))
    w1 = _parameter(tx, first, second, wavelength_m)
    w2 = _parameter(first, second, rx, wavelength_m)
    field = _half_wedge(v1, w2) + _half_wedge(v2, w1) + ((v1 < 0) & (v2 < 0))
    coupling = np.sqrt(first[0] * (rx[0] - second[0]) / (second[0] * (rx[0] - first[0])))
    return np.where(np.hypot(v1, w2) < _GRAZING, 1 / 4 + np.arcsin(coupling) / (2 * np.pi), field)


def loss_db(
    edges: tuple[Edge, ...],
    wavelength_m: float,
    tx_height_m: float,
    rx_height_m: float,
    distance_m: Array,
) -> Array:
    """Returns the loss on top of free space. An edge counts once the receiver has passed it."""
    tx, tops = (0.0, tx_height_m), [(edge.distance_m, edge.height_m) for edge in edges]
    loss = np.zeros(distance_m.shape)
    for index, top in enumerate(tops):
        is_behind = distance_m > top[0]
        rx = distance_m[is_behind], rx_height_m
        if index == 0:
            field = _one_edge(_parameter(tx, top, rx, wavelength_m))
        else:
            field = _two_edges(tx, tops[0], top, rx, wavelength_m)
        # The theory does not hold within a wavelength of an edge. The loss sets in over that
        # stretch, so that the gain of a moving receiver does not jump.
        share = np.sin(np.pi / 2 * np.minimum((rx[0] - top[0]) / wavelength_m, 1)) ** 2
        loss[is_behind] += share * (-to_db(squared(field)) - loss[is_behind])
    return loss
