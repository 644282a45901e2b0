"""Doppler spectra, as closely spaced lines."""

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, from_db
from .path import Lobe, Path, Table

_LINES = 8192
_BELL_EDGE = 5
_COST_207 = {
    "gaus1": (
        Lobe(center_ratio=-0.8, sigma_ratio=0.05),
        Lobe(center_ratio=0.4, sigma_ratio=0.1, peak_db=-10),
    ),
    "gaus2": (
        Lobe(center_ratio=0.7, sigma_ratio=0.1),
        Lobe(center_ratio=-0.4, sigma_ratio=0.15, peak_db=-15),
    ),
    "gaussian": (Lobe(center_ratio=0, sigma_ratio=0.5),),
}


class Shape(NamedTuple):
    """What makes a spectrum, apart from its width in Hz."""

    spectrum: str
    lobes: tuple[Lobe, ...] | None = None
    angle_deg: float = 0.0
    kappa: float = 0.0
    table: Table | None = None


class Lines(NamedTuple):
    ratios: Array  # of the maximum Doppler
    powers: Array


def _table_edge_hz(table: Table) -> float:
    return max(abs(table[0][0]), abs(table[-1][0]))


def shape_of(path: Path) -> Shape:
    table = path.table
    if path.table_hz:
        table = tuple((hz / _table_edge_hz(path.table_hz), level) for hz, level in path.table_hz)
    lobes = _COST_207.get(path.spectrum, path.lobes)
    return Shape(path.spectrum, lobes, path.angle_deg or 0.0, path.kappa or 0.0, table)


def max_doppler_hz_of(path: Path, scenario_doppler_hz: float) -> float:
    """For a Gaussian spectrum that is two sigma."""
    if path.table_hz:
        return _table_edge_hz(path.table_hz)
    if path.sigma_hz is not None:
        return 2 * path.sigma_hz
    if path.max_doppler_hz is not None:
        return path.max_doppler_hz
    return scenario_doppler_hz * (1 if path.doppler_ratio is None else path.doppler_ratio)


def _midpoints(first: float, last: float, count: int = _LINES) -> Array:
    return first + (np.arange(count) + 0.5) * ((last - first) / count)


def _joined(parts: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])


def _lobe_lines(lobe: Lobe) -> tuple[Array, Array]:
    sigmas = _midpoints(-4.5, 4.5)
    powers = from_db(lobe.peak_db) * lobe.sigma_ratio * np.exp(-(sigmas**2) / 2)
    return lobe.center_ratio + lobe.sigma_ratio * sigmas, powers


def _table_lines(table: Table) -> tuple[Array, Array]:
    """Makes lines row by row, so that no narrow peak falls between lines."""
    parts = []
    for (left, start), (right, end) in itertools.pairwise(table):
        count = 8 + int(_LINES * (right - left) / (table[-1][0] - table[0][0]))
        powers = _midpoints(start, end, count) * (right - left) / count
        parts.append((_midpoints(left, right, count), powers + 1e-300))
    return _joined(parts)


@functools.lru_cache(256)
def lines_of(shape: Shape) -> Lines:
    if shape.lobes:
        ratios, powers = _joined([_lobe_lines(lobe) for lobe in shape.lobes])
    elif shape.table:
        ratios, powers = _table_lines(shape.table)
    elif shape.spectrum in ("flat", "rounded"):
        ratios = _midpoints(-1, 1)
        rounded = 1 - 1.72 * ratios**2 + 0.785 * ratios**4
        powers = rounded if shape.spectrum == "rounded" else np.ones(_LINES)
    elif shape.spectrum == "bell":
        ratios = _midpoints(-_BELL_EDGE, _BELL_EDGE)
        powers = 1 / (1 + 9 * ratios**2)
    else:  # Jakes is von Mises with kappa 0
        widest = min(np.pi, 6 / np.sqrt(shape.kappa + 1e-9))
        angles = _midpoints(-widest, widest)
        ratios = np.cos(angles + np.radians(shape.angle_deg))
        powers = np.exp(shape.kappa * (np.cos(angles) - 1))
    matters = powers > 1e-9 * powers.max()
    return Lines(ratios[matters], powers[matters] / powers[matters].sum())
