"""The engine's rays for paths without directions, from the antennas' correlation and slants."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, from_db, hermitian_root
from .antennas import Antennas, Polarization


@dataclass(frozen=True)
class Rays:
    """The engine's rays, as its line_spec lists them."""

    mixing: Array  # empty if they are independent
    scatter_pattern: Array
    direct_pattern: Array


class _Fields(NamedTuple):
    """The fields at an antenna, and the share of a wave's amplitude that each has."""

    is_vertical: tuple[bool, ...]
    scatter: tuple[float, ...]
    direct: tuple[float, ...]


# By whether the antenna tumbles. Level scatter from all round puts half of its horizontal power
# across the direct ray, and half along it.
_FIELDS = {
    False: _Fields((True, False), (1, 1), (1, 1)),
    True: _Fields((True, False, False), (1, 0.5**0.5, 0.5**0.5), (1, 1, 0)),
}


def _square_root(correlation: Array) -> Array:
    if np.allclose(correlation, np.eye(len(correlation)), rtol=0, atol=1e-9):
        return np.zeros(0)
    root = hermitian_root(correlation)
    return np.asarray(root / np.linalg.norm(root, axis=1, keepdims=True))


def rays_of(antennas: Antennas, polarization: Polarization | None, rx_correlation: float) -> Rays:
    correlation, direct = antennas.link_correlation(rx_correlation), antennas.direct_ray()
    if polarization is None:
        return Rays(_square_root(correlation), np.ones(direct.size), direct.ravel())

    taken, sent = (_FIELDS[polarization.tumbles(end)] for end in ("rx", "tx"))

    def coupling(level_db: float | None) -> Array:
        cross = 0 if level_db is None else np.sqrt(from_db(level_db))
        return np.where(np.equal.outer(taken.is_vertical, sent.is_vertical), 1.0, cross)

    scatter = coupling(polarization.cross_coupling_db) * np.outer(taken.scatter, sent.scatter)
    ray = coupling(polarization.direct_coupling_db) * np.outer(taken.direct, sent.direct)
    branches, rays = np.eye(len(scatter)), scatter.size * direct.size
    branches[0, 1] = branches[1, 0] = polarization.branch_correlation
    sources = np.eye(scatter.shape[1])
    sources[0, 1] = sources[1, 0] = polarization.transmit_correlation
    by_antenna = correlation.reshape(direct.shape * 2)
    full = np.einsum("abcd,pr,qs->apbqcrds", by_antenna, branches, sources)
    return Rays(
        _square_root(full.reshape(rays, rays)),
        np.kron(np.ones(direct.shape), scatter).ravel(),
        np.kron(direct, ray).ravel(),
    )
