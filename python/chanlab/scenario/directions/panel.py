"""A flat array of antenna elements."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Array
from ...base.records import Record, integer, key, list_of, number, record
from .angles import Angles, Direction
from .patterns import SHORT_DIPOLE_GAIN, Pattern, gain_of, read_pattern

USUAL_SPACING = 0.5
_turn = number(-360, 360)


def _rotation(axis: int, angle_deg: float) -> Array:
    """Returns a rotation about x, y or z, by the right-hand rule."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    matrix, angle = np.eye(3), np.radians(angle_deg)
    matrix[first, first] = matrix[second, second] = np.cos(angle)
    matrix[second, first], matrix[first, second] = np.sin(angle), -np.sin(angle)
    return matrix


@dataclass(frozen=True, kw_only=True)
class Panel(Record):
    """A flat array of equal elements, for paths that have directions.

    Each element is an antenna of the channel, and they count row by row, from the bottom. With
    `beams`, each beam is an antenna instead, so the panel may be of any size. The scenario's
    `polarization` gives each antenna a port for each slant.

    Args:
        rows: How many elements stand above each other.
        columns: How many stand side by side.
        spacing_wavelengths: The distance between columns.
        vertical_spacing_wavelengths: The distance between rows.
        pattern: Each element's gain. `3gpp` is the 65° sector element of TR 38.901, with 8 dBi.
            `dipole` is a short upright dipole, with 1.76 dBi. A table has rows of `[azimuth_deg,
            gain_dbi]`, or of `[zenith_deg, azimuth_deg, gain_dbi]` on a grid, in any order. Its
            boresight is at a zenith angle of 90 and an azimuth of 0.
        bearing_deg: The azimuth that the panel faces. By default that is 0, but a terminal's panel
            faces the station, at 180, for the CDL profiles and for `scatterers`.
        downtilt_deg: Tips the panel, so that it faces so far below the horizon.
        roll_deg: Turns the panel about its boresight.
        beams: Steers all elements together in each of these directions, with equal weights whose
            powers sum to 1.
    """

    rows: int = key(integer(1, 64), 1)
    columns: int = key(integer(1, 64), 1)
    spacing_wavelengths: float = key(number(0), USUAL_SPACING)
    vertical_spacing_wavelengths: float = key(number(0), USUAL_SPACING)
    pattern: Pattern = key(read_pattern, "isotropic")
    bearing_deg: float | None = key(_turn)
    downtilt_deg: float = key(number(-90, 90), 0.0)
    roll_deg: float = key(_turn, 0.0)
    beams: tuple[Direction, ...] | None = key(list_of(record(Direction), 1, 8))

    @property
    def antennas(self) -> int:
        return len(self.beams) if self.beams else self.rows * self.columns

    def _orientation(self) -> Array:
        """Returns a matrix whose columns are the panel's own axes."""
        turned = _rotation(2, self.bearing_deg or 0) @ _rotation(1, self.downtilt_deg)
        return np.asarray(turned @ _rotation(0, self.roll_deg))

    def _element_phases(self, vectors: Array) -> Array:
        """Returns an array of direction by element."""
        _, across, up = (vectors @ self._orientation()).T
        columns = np.outer(across, self.spacing_wavelengths * np.arange(self.columns))
        rows = np.outer(up, self.vertical_spacing_wavelengths * np.arange(self.rows))
        phases = np.exp(2j * np.pi * rows)[:, :, None] * np.exp(2j * np.pi * columns)[:, None, :]
        return np.asarray(phases.reshape(len(vectors), -1))

    def array_factors(self, angles: Angles) -> Array:
        """Returns an array of direction by antenna."""
        phases = self._element_phases(angles.vectors())
        if self.beams is None:
            return phases
        steering = self._element_phases(np.array([beam.vector() for beam in self.beams]))
        return np.asarray(phases @ steering.conj().T / np.sqrt(self.rows * self.columns))

    def element_fields(self, angles: Angles) -> Array:
        """Returns an array of direction by slant (0 and 90 degrees) by the wave's two
        polarisations.

        An element of slant s has cos s of the first and sin s of the second, which is polarisation
        model 2 of TR 38.901.
        """
        orientation = self._orientation()
        own = Angles.of_vectors(angles.vectors() @ orientation)
        fields = own.field_axes() @ orientation.T @ angles.field_axes().transpose(0, 2, 1)
        return np.asarray(fields * np.sqrt(gain_of(self.pattern, own))[:, None, None])


def dipole_fields(angles: Angles) -> Array:
    """Does what `element_fields` does, for three short dipoles: upright, across the x axis and
    along it.
    """
    axes = np.array([[0, 0, -1], [0, 1, 0], [1, 0, 0]])
    return np.asarray(np.sqrt(SHORT_DIPOLE_GAIN) * axes @ angles.field_axes().transpose(0, 2, 1))
