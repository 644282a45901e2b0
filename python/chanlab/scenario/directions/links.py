"""What each pair of antennas makes of paths that have directions (3GPP TR 38.901, 7.5-22).

The engine's rays join the fields of the antennas. Without polarization an antenna has one field.
With it, it has two or three, which the engine combines for each slant as the antenna turns.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, from_db, hermitian_root, squared
from ...base.errors import refusal
from ..antennas import Antennas, Polarization
from .angles import Angles
from .geometry import Cluster, Geometry, Spread, Waves
from .panel import Panel, dipole_fields

_LEAST_GAIN = 1e-20  # a path in a null keeps a finite level in dB


class Linked(NamedTuple):
    """A path's scatter, or its direct ray. `weights` gives its links a mean power of 1."""

    weights: Array  # ray by independent part
    link_gains: Array  # output by input

    @property
    def gain(self) -> float:
        return max(float(self.link_gains.mean()), _LEAST_GAIN)


@dataclass(frozen=True)
class _End:
    panel: Panel
    slants_deg: tuple[float, ...] | None
    tumbles: bool

    @property
    def _field_count(self) -> int:
        return 3 if self.tumbles else 2 if self.slants_deg else 1

    def fields(self, angles: Angles) -> Array:
        """Returns an array of direction by the fields of every antenna by the wave's two
        polarisations.
        """
        element = dipole_fields(angles) if self.tumbles else self.panel.element_fields(angles)
        factors = self.panel.array_factors(angles)[:, :, None, None]
        return np.reshape(factors * element[:, None, : self._field_count], (len(element), -1, 2))

    def covariances(self, spread: Spread) -> Array:
        """Returns the covariances between its fields, for each of the wave's polarisations."""
        fields = self.fields(spread.angles).transpose(2, 1, 0)
        return np.asarray((fields * spread.powers) @ fields.conj().transpose(0, 2, 1))

    def ports(self) -> Array:
        """Returns what each port takes of the fields, while the antenna has not turned."""
        slants = np.radians(self.slants_deg or [0])
        shares = np.transpose([np.cos(slants), np.sin(slants), 0 * slants])[:, : self._field_count]
        return np.kron(np.eye(self.panel.antennas), shares)


def _end(antennas: Antennas, keys: Polarization | None, end: str, bearing_deg: float) -> _End:
    panel = antennas.panel(end)
    if panel.bearing_deg is None:
        panel = panel.replace(bearing_deg=bearing_deg)
    if keys is None:
        return _End(panel, None, False)
    if keys.tumbles(end) and (panel.pattern not in ("isotropic", "dipole") or panel.beams):
        raise refusal("dipole_with_pattern", end=end)
    return _End(panel, getattr(keys, f"{end}_slants_deg"), keys.tumbles(end))


def _cross_coupling(geometry: Geometry, keys: Polarization | None) -> float:
    usual, ratio_db = Polarization(), geometry.cross_polar_ratio_db
    fixed = [
        "coupling_sigma_db",
        "branch_correlation",
        "transmit_correlation",
        "direct_coupling_db",
    ]
    fixed += ["cross_coupling_db"] if ratio_db is not None else []
    for name in fixed:
        if keys and getattr(keys, name) != getattr(usual, name):
            raise refusal("polarization_key_unused", name=name)
    if ratio_db is not None:
        return float(from_db(-ratio_db))
    return float(from_db(keys.cross_coupling_db)) if keys else 0.0


class Links:
    """The station transmits, unless `is_uplink`."""

    def __init__(
        self, geometry: Geometry, antennas: Antennas, keys: Polarization | None, is_uplink: bool
    ) -> None:
        station, terminal = ("rx", "tx") if is_uplink else ("tx", "rx")
        self._station = _end(antennas, keys, station, 0)
        self._terminal = _end(antennas, keys, terminal, geometry.terminal_bearing_deg)
        cross = _cross_coupling(geometry, keys)
        self._coupling = np.array([[1, cross], [cross, 1]])
        self._is_uplink = is_uplink
        self._ports = self._terminal.ports(), self._station.ports()

    def _linked(self, weights: Array) -> Linked:
        """Makes the links from the terminal's field by the station's field by independent part."""
        terminal, station = self._ports
        at_ports = np.einsum("pt,tsw->psw", terminal, weights)
        link_gains = squared(np.einsum("qs,psw->pqw", station, at_ports)).sum(axis=2)
        if self._is_uplink:
            weights, link_gains = weights.transpose(1, 0, 2), link_gains.T
        found = Linked(weights.reshape(-1, weights.shape[2]), link_gains)
        return found._replace(weights=found.weights / np.sqrt(found.gain))

    def _weights(self, station: Angles, terminal: Angles, matrices: Array) -> Array:
        sent = self._station.fields(station).transpose(0, 2, 1)
        return np.transpose(self._terminal.fields(terminal) @ matrices @ sent, (1, 2, 0))

    def direct(self, station: Angles, terminal: Angles) -> Linked:
        # The two ends count the azimuth in opposite senses, as they face each other.
        return self._linked(self._weights(station, terminal, np.diag([1, -1])))

    def waves(self, waves: Waves) -> list[Linked]:
        """Returns the plane waves of each path that has any."""
        paths, count = waves.phases.shape[:2]
        matrices = np.sqrt(self._coupling / count) * np.exp(1j * waves.phases.reshape(-1, 2, 2))
        weights = self._weights(waves.station, waves.terminal, matrices)
        return [self._linked(each) for each in np.split(weights, paths, axis=2)]

    def _covariance(self, cluster: Cluster) -> Array:
        taken = self._terminal.covariances(cluster.terminal)
        sent = np.tensordot(self._coupling, self._station.covariances(cluster.station), 1)
        return np.asarray(np.einsum("pab,pcd->acbd", taken, sent))

    def clusters(self, clusters: tuple[Cluster, ...]) -> list[Linked]:
        """Returns a cluster for each path, weighted by a square root of its rays' covariance."""
        shares = np.transpose([cluster.shares for cluster in clusters])
        covariances = np.array([self._covariance(cluster) for cluster in clusters])
        return [self._root_of(each) for each in np.tensordot(shares, covariances, 1)]

    def _root_of(self, covariance: Array) -> Linked:
        fields = np.shape(covariance)[:2]
        root = hermitian_root(np.reshape(covariance, (np.prod(fields), -1)))
        return self._linked(root.reshape(*fields, -1))
