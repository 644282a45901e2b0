"""The gain of one antenna element, in its own frame. Its boresight is the x axis."""

from typing import Any

import numpy as np

from ...base.arrays import Array, from_db
from ...base.errors import errors_about, refusal
from ...base.forms import Either, form_of, takes
from ...base.records import choice, list_of, number
from .angles import Angles

Pattern = str | tuple[tuple[float, ...], ...]

SHORT_DIPOLE_GAIN = 1.5
# 3GPP TR 38.901, Table 7.3-1.
_PEAK_DBI = 8
_BEAMWIDTH_DEG = 65
_DEEPEST_DB = 30
_WIDEST_GAP_DEG = 90

_name = choice(("isotropic", "3gpp", "dipole"))
_rows = list_of(list_of(number(-360, 360), 2, 3), 4, 66_000)


def _grid(rows: tuple[tuple[float, ...], ...]) -> tuple[Array, Array, Array]:
    """Returns zenith angles, azimuths once round the circle, and their gains in dB."""
    if len(set(map(len, rows))) > 1:
        raise refusal("ragged_pattern")
    table = np.array(rows)
    if table.shape[1] == 2:
        table = np.vstack([np.insert(table, 0, zenith, axis=1) for zenith in (0, 180)])
    zeniths, row = np.unique(table[:, 0], return_inverse=True)
    azimuths, column = np.unique(np.round(table[:, 1] % 360, 9), return_inverse=True)
    if (zeniths[0], zeniths[-1]) != (0, 180):
        raise refusal("pattern_zeniths", first=zeniths[0], last=zeniths[-1])
    closed = np.append(azimuths, azimuths[0] + 360)
    if (gaps := np.diff(closed)).max() > _WIDEST_GAP_DEG:
        raise refusal("pattern_gap", gap=gaps.max(), azimuth=azimuths[gaps.argmax()])
    if len(zeniths) * len(azimuths) > len(set(zip(row, column, strict=True))):
        raise refusal("pattern_not_a_grid")
    gains_db = np.empty((len(zeniths), len(azimuths)))
    gains_db[row, column] = table[:, 2]
    if (differences := np.abs(gains_db[row, column] - table[:, 2])).max() > 0.5:
        raise refusal("pattern_gain_twice", azimuth=table[differences.argmax(), 1])
    return zeniths, closed, np.hstack([gains_db, gains_db[:, :1]])


@takes(Either(form_of(_name), form_of(_rows)))
def read_pattern(value: Any, name: str) -> Any:
    if isinstance(value, str):
        return _name(value, name)
    rows = _rows(value, name)
    with errors_about(name):
        _grid(rows)
    return rows


def gain_of(pattern: Pattern, angles: Angles) -> Array:
    """Returns the gain as a ratio of powers, against an isotropic antenna."""
    zenith_deg, azimuth_deg = np.degrees(angles)
    if pattern == "isotropic":
        return np.ones(len(zenith_deg))
    if pattern == "dipole":
        return np.asarray(SHORT_DIPOLE_GAIN * np.sin(angles.zenith) ** 2)
    if isinstance(pattern, str):
        off_axis_db = 12 * ((zenith_deg - 90) ** 2 + azimuth_deg**2) / _BEAMWIDTH_DEG**2
        return np.asarray(from_db(_PEAK_DBI - np.minimum(off_axis_db, _DEEPEST_DB)))

    from scipy.interpolate import interpn

    zeniths, azimuths, gains_db = _grid(pattern)
    points = zenith_deg, azimuths[0] + (azimuth_deg - azimuths[0]) % 360
    found_db = interpn((zeniths, azimuths), gains_db, points, bounds_error=False, fill_value=None)
    return np.asarray(from_db(found_db))
