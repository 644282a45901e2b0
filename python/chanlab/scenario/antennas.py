"""Ports: how many antennas, how they correlate, and how they are polarised."""

import cmath
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.forms import ComplexNumber, Either, form_of, takes
from ..base.records import Record, choice, decibels, integer, key, list_of, number, positive, record
from .directions.panel import USUAL_SPACING, Panel

MOST_PORTS = 8
# Between the end antennas, at the transmitter and the receiver (3GPP TS 36.101 B.2.3).
LEVELS = {"low": (0, 0), "medium": (0.3, 0.9), "medium_a": (0.3, 0.3874), "high": (0.9, 0.9)}
_EVERY_SLANT_DEG = 120.0
_ROUNDING = 2e-3  # published matrices are rounded

Matrix = tuple[tuple[complex, ...], ...]


@takes(ComplexNumber(1 + _ROUNDING))
def _complex(value: Any, name: str) -> complex:
    try:
        result = complex(str(value).replace(" ", "").replace("−", "-").replace("i", "j"))
    except ValueError:
        result = cmath.nan
    if not abs(result) <= 1 + _ROUNDING:
        raise refusal("bad_correlation", name=name, value=value)
    return result


_rows = list_of(list_of(_complex, 1, 64), 1, 64)
_coefficient = number(0, 1)
_level = choice(LEVELS)


@takes(form_of(_rows))
def _matrix(value: Any, name: str) -> Matrix:
    rows: Matrix = _rows(value, name)
    if any(len(row) != len(rows) for row in rows):
        raise refusal("matrix_not_square", name=name, count=len(rows))
    matrix = np.array(rows)
    if np.abs(matrix.diagonal() - 1).max() > _ROUNDING:
        raise refusal("matrix_diagonal", name=name)
    if np.abs(matrix - matrix.conj().T).max() > _ROUNDING:
        raise refusal("matrix_not_hermitian", name=name)
    if (least := np.linalg.eigvalsh(matrix)[0]) < -_ROUNDING:
        raise refusal("matrix_not_positive", name=name, least=least)
    return rows


@takes(Either(form_of(_coefficient), form_of(_matrix)))
def _number_or_matrix(value: Any, name: str) -> Any:
    is_list = isinstance(value, list | tuple | np.ndarray)
    return (_matrix if is_list else _coefficient)(value, name)


@takes(Either(form_of(_level), form_of(_matrix)))
def _level_or_matrix(value: Any, name: str) -> Any:
    return (_level if isinstance(value, str) else _matrix)(value, name)


@dataclass(frozen=True, kw_only=True)
class Antennas(Record):
    """Several antennas at either end, and how their fading correlates.

    Every input reaches every output at the scenario's power. A link is one such pair. The
    correlation is that of the links' complex gains. Give it in one way for each end: by
    `correlation`, by the end's own correlation, or by its spacing. With none of them the links fade
    independently, unless the profile has a correlation of its own.

    The CDL and TGn profiles and `scatterers` have directions, from which the correlation follows.
    For them an end is a `panel`, or else a level line of isotropic antennas, by default half a
    wavelength apart. A TGn profile also takes a correlation, in place of its directions.

    A matrix is a list of rows, and its entries may be complex, as in `0.3-0.2j`. It must be a true
    correlation matrix: Hermitian, positive semidefinite, and with ones on its diagonal.

    Args:
        tx: The number of transmitting antennas, and so of inputs.
        rx: The number of receiving antennas, and so of outputs.
        correlation: One of the levels of 3GPP TS 36.101, or a matrix over all links, which are
            listed output by output.
        tx_correlation: The correlation between the two outermost transmitting antennas, or a matrix
            over all of them.
        rx_correlation: The correlation between the two outermost receiving antennas, or a matrix
            over all of them.
        tx_spacing_wavelengths: The spacing of a line of transmitting antennas that stands amid even
            scatter.
        rx_spacing_wavelengths: The spacing of a line of receiving antennas that stands amid even
            scatter.
        tx_los_angle_deg: Steers the direct ray: its angle from the broadside of the transmitting
            line. It needs tx_spacing_wavelengths.
        rx_los_angle_deg: Steers the direct ray: its angle from the broadside of the receiving
            line. It needs rx_spacing_wavelengths.
        tx_panel: The transmitter's antennas as a flat array, with a pattern and an orientation. It
            sets their number, and needs paths with directions.
        rx_panel: The same for the receiver.
    """

    tx: int = key(integer(1, MOST_PORTS), 1)
    rx: int = key(integer(1, MOST_PORTS), 1)
    correlation: str | Matrix | None = key(_level_or_matrix)
    tx_correlation: float | Matrix | None = key(_number_or_matrix)
    rx_correlation: float | Matrix | None = key(_number_or_matrix)
    tx_spacing_wavelengths: float | None = key(number(0))
    rx_spacing_wavelengths: float | None = key(number(0))
    tx_los_angle_deg: float = key(number(), 0.0)
    rx_los_angle_deg: float = key(number(), 0.0)
    tx_panel: Panel | None = key(record(Panel))
    rx_panel: Panel | None = key(record(Panel))

    def _check(self) -> None:
        sizes = {"correlation": self.tx * self.rx}
        for end in ("tx", "rx"):
            own = f"{end}_correlation", f"{end}_spacing_wavelengths", f"{end}_panel"
            self._at_most_one_of("correlation", *own)
            self._check_panel(end)
            sizes[f"{end}_correlation"] = getattr(self, end)
            if getattr(self, f"{end}_los_angle_deg") and self._spacing(end) is None:
                raise refusal("angle_needs_spacing", end=end)
        for name, size in sizes.items():
            matrix = getattr(self, name)
            if isinstance(matrix, tuple) and len(matrix) != size:
                raise refusal("matrix_size", name=name, count=len(matrix), size=size)

    def _check_panel(self, end: str) -> None:
        count, stated = self.count(end), getattr(self, end)
        if count > MOST_PORTS:
            raise refusal("panel_too_large", end=end, count=count, most_ports=MOST_PORTS)
        if stated not in (1, count):
            raise refusal("panel_count_differs", end=end, stated=stated, count=count)

    def count(self, end: str) -> int:
        """`end` is "tx" or "rx", here and below."""
        panel: Panel | None = getattr(self, f"{end}_panel")
        return panel.antennas if panel else int(getattr(self, end))

    def panel(self, end: str) -> Panel:
        spacing = USUAL_SPACING if self._spacing(end) is None else self._spacing(end)
        line = {"columns": getattr(self, end), "spacing_wavelengths": spacing}
        return getattr(self, f"{end}_panel") or Panel.from_dict(line)

    @property
    def statistical_keys(self) -> list[str]:
        """The keys that are given, of those that stand in for the directions of the paths."""
        correlations = "correlation", "tx_correlation", "rx_correlation"
        given = [name for name in correlations if getattr(self, name) is not None]
        return given + [
            name for name in ("tx_los_angle_deg", "rx_los_angle_deg") if getattr(self, name)
        ]

    def _spacing(self, end: str) -> float | None:
        return self.tx_spacing_wavelengths if end == "tx" else self.rx_spacing_wavelengths

    def _end_matrix(self, end: str, default: float) -> Array:
        count, given = getattr(self, end), getattr(self, f"{end}_correlation")
        apart = np.abs(np.arange(count)[:, None] - np.arange(count))
        if (spacing := self._spacing(end)) is not None:
            from scipy.special import j0

            return np.asarray(j0(2 * np.pi * spacing * apart))
        if isinstance(given, tuple):
            return np.array(given)
        if isinstance(self.correlation, str):
            given = LEVELS[self.correlation][end == "rx"]
        return np.asarray((default if given is None else given) ** (apart / max(count - 1, 1)) ** 2)

    def link_correlation(self, default_rx_correlation: float) -> Array:
        """Links are listed output by output."""
        if isinstance(self.correlation, tuple):
            return np.array(self.correlation)
        return np.kron(self._end_matrix("rx", default_rx_correlation), self._end_matrix("tx", 0))

    def direct_ray(self) -> Array:
        def steering(end: str) -> Array:
            sine = np.sin(np.radians(getattr(self, f"{end}_los_angle_deg")))
            wavelengths = (self._spacing(end) or 0) * np.arange(getattr(self, end))
            return np.asarray(np.exp(2j * np.pi * sine * wavelengths))

        return np.outer(steering("rx"), steering("tx"))


@dataclass(frozen=True, kw_only=True)
class Turning(Record):
    """An antenna that turns at random, as a handset does.

    Args:
        time_s: The time over which its slant changes.
        sigma_deg: The standard deviation of its slant. The default leaves every slant equally
            likely.
        pattern: With `none`, the antenna turns only about the path, and has no pattern. With
            `dipole` it is a short dipole that takes on every orientation in space, and loses what
            arrives along its axis. It then takes no sigma_deg.
    """

    time_s: float = key(positive(1e6), 1.0)
    sigma_deg: float = key(number(0, 720), _EVERY_SLANT_DEG)
    pattern: str = key(choice(("none", "dipole")), "none")

    def _check(self) -> None:
        if self.pattern == "dipole" and self.sigma_deg != _EVERY_SLANT_DEG:
            raise refusal("dipole_with_sigma")


_slants = list_of(number(-360, 360), 1, MOST_PORTS)


@dataclass(frozen=True, kw_only=True)
class Polarization(Record):
    """Gives each path a 2×2 matrix of polarisations, and each antenna a port for each slant.

    The default slants give one input and two outputs. Antennas and slants together may make up to 8
    inputs and 8 outputs.

    Paths with directions take the slants and the turning from here. The CDL profiles have their own
    cross-polar ratio, so leave cross_coupling_db out for them.

    Args:
        cross_coupling_db: The scatter's cross-polar power, against its co-polar power.
        coupling_sigma_db: The standard deviation of a slow variation of that coupling.
        coupling_time_s: The time over which the coupling varies.
        branch_correlation: The correlation between the complex gains of the two receive
            polarisations.
        transmit_correlation: The same for the two transmit polarisations.
        direct_coupling_db: The cross-polar coupling of a direct ray. Without it, a direct ray keeps
            its polarisation.
        tx_slants_deg: The slant from vertical of each port of a transmitting antenna.
        rx_slants_deg: The slant from vertical of each port of a receiving antenna.
        tx_turning: Makes the transmitter turn at random.
        rx_turning: Makes the receiver turn at random.
    """

    cross_coupling_db: float = key(number(-300, 20), -6.0)
    coupling_sigma_db: float = key(number(0, 20), 0.0)
    coupling_time_s: float = key(positive(1e6), 1.0)
    branch_correlation: float = key(number(-1, 1), 0.0)
    direct_coupling_db: float | None = key(decibels)
    tx_slants_deg: tuple[float, ...] = key(_slants, (0.0,))
    rx_slants_deg: tuple[float, ...] = key(_slants, (0.0, 90.0))
    transmit_correlation: float = key(number(-1, 1), 0.0)
    tx_turning: Turning | None = key(record(Turning))
    rx_turning: Turning | None = key(record(Turning))

    def tumbles(self, end: str) -> bool:
        """Tells whether "tx" or "rx" turns in three dimensions."""
        turning: Turning | None = getattr(self, f"{end}_turning")
        return turning is not None and turning.pattern == "dipole"
