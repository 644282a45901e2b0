"""What another instrument measured, and the axis along which it lies."""

import enum
from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Array
from ...base.errors import refusal
from ...base.notices import Notice
from ...tables.roles import Role, has_role
from ...tables.unit_names import FREQUENCY, TIME, Dimension, Unit

_FULL_TURN = 2 * np.pi + 0.01
_LONGEST_SPAN_S = 1.0  # No delay is this long, so such an axis has another unit.
_NARROWEST_SPAN_HZ = 1e3  # No sweep is this narrow.


class Domain(enum.Enum):
    """The kinds of axis. An earlier one is looked for first, and a time is taken for the delay."""

    DELAY = Role.DELAY
    FREQUENCY = Role.FREQUENCY
    SUBCARRIER = Role.SUBCARRIER
    TIME = Role.TIME

    @property
    def dimension(self) -> Dimension:
        return FREQUENCY if self == Domain.FREQUENCY else TIME

    @property
    def is_sweep(self) -> bool:
        return self in (Domain.FREQUENCY, Domain.SUBCARRIER)

    def names(self, name: str) -> bool:
        return has_role(name, self.value) and not Role.DOPPLER.is_part_of(name)


@dataclass
class Measured:
    values: Array  # two axes
    axis: Array | None = None  # of its rows' entries, in Hz, seconds or subcarriers
    domain: Domain | None = None
    warnings: list[Notice] = field(default_factory=list)
    columns: list[dict[str, str]] = field(default_factory=list)  # those read, with their units


def is_rising(values: Array) -> bool:
    return (
        values.ndim == 1 and not np.iscomplexobj(values) and bool(np.all(values[1:] > values[:-1]))
    )


def fits_a_turn(angles: Array) -> bool:
    """Tells whether angles stay within a turn, as radians do and degrees seldom do."""
    return bool(np.nanmax(np.abs(angles)) <= _FULL_TURN)


def amplitude_warning(subject: str) -> Notice:
    return Notice("amplitudes_assumed", subject=subject)


def given_axis_unit(text: str, domain: Domain) -> Unit:
    if unit := domain.dimension.named(text):
        return unit
    raise domain.dimension.refusal(Notice("axis_by_option"), text)


def assumed_axis_unit(name: str, values: Array, domain: Domain, warnings: list[Notice]) -> Unit:
    """Chooses the unit for an axis that names none."""
    finite, base = values[np.isfinite(values)], domain.dimension.base
    span = float(np.ptp(finite)) if len(finite) else 0.0
    if span < _NARROWEST_SPAN_HZ if domain.is_sweep else span >= _LONGEST_SPAN_S:
        example = "MHz" if domain.is_sweep else "ns"
        raise refusal(
            "axis_unit_unclear", name=name, span=span, symbol=base.symbol, example=example
        )
    spelt = "Hz" if domain.is_sweep else "seconds"
    warnings.append(Notice("axis_unit_assumed", name=name, spelt=spelt))
    return base
