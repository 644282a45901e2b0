"""Typed results, and the plain data that they become for JSON and for the public methods."""

import dataclasses
import enum
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from .notices import PYTHON, FrontEnd, Notice


class _Mark(enum.Enum):
    INLINE = enum.auto()
    OMITTED = enum.auto()
    HIDDEN = enum.auto()


Reading = float | Notice  # An estimator gives a number, or its reason for none.
T = TypeVar("T")
# The keys of such a part stand among those of the result around it, unless the part is None.
Inline = Annotated[T, _Mark.INLINE]
# The key of such a field is left out while it is None. A field that is annotated with text has
# that as its key.
Omitted = Annotated[T | None, _Mark.OMITTED]
Hidden = Annotated[T, _Mark.HIDDEN]  # Such a field serves pictures, and has no key.


@dataclass(frozen=True)
class Figure:
    """A measured number, or the reason why it is withheld. It has exactly one of the two."""

    label: str
    unit: str
    value: float | None
    interval: tuple[float, float] | None = None  # This holds the true value in 95% of runs.
    withheld: Notice | None = None
    estimator: str | None = None  # This names the method, where the sounder has several.

    def __post_init__(self) -> None:
        assert (self.value is None) != (self.withheld is None), self.label

    @property
    def number(self) -> float:
        """The value, or NaN if it is withheld, which a plot leaves out."""
        return math.nan if self.value is None else self.value

    @classmethod
    def of(cls, label: str, unit: str, reading: Reading) -> "Figure":
        if isinstance(reading, Notice):
            return cls(label, unit, None, withheld=reading)
        return cls(label, unit, float(reading))


def keys_of(result: Any) -> dict[str, Any]:
    """Returns the keys of a dataclass or a mapping, with their values as they are."""
    if isinstance(result, Mapping):
        return dict(result)
    keys: dict[str, Any] = {}
    for field in dataclasses.fields(result):
        value, (mark,) = getattr(result, field.name), getattr(field.type, "__metadata__", (None,))
        if mark is _Mark.HIDDEN:
            continue
        if mark is _Mark.INLINE:
            keys |= {} if value is None else keys_of(value)
        elif value is not None or mark is not _Mark.OMITTED:
            keys[mark if isinstance(mark, str) else field.name] = value
    return keys


def _plain(value: Any, front_end: FrontEnd) -> Any:
    if isinstance(value, Figure):
        return value.value
    if isinstance(value, Notice):
        return value.worded(front_end)
    if isinstance(value, list | tuple):
        return [_plain(item, front_end) for item in value]
    if isinstance(value, Mapping) or dataclasses.is_dataclass(value):
        return as_json(value, front_end)
    return value


def as_json(result: Any, front_end: FrontEnd = PYTHON) -> dict[str, Any]:
    """Returns plain data, with the codes beside any warnings and an interval beside its figure."""
    keys, plain = keys_of(result), {}
    for key, value in keys.items():
        plain[key] = _plain(value, front_end)
        if isinstance(value, Figure) and value.interval:
            unit = f"_{value.unit.lower()}" if value.unit else ""
            plain[f"{key.removesuffix(unit)}_interval{unit}"] = list(value.interval)
        if isinstance(value, Figure) and value.estimator:
            plain.setdefault("estimators", {})[key] = value.estimator
        if key == "warnings" and isinstance(value, list | tuple) and "warning_codes" not in keys:
            plain["warning_codes"] = [notice.code for notice in value]
    return plain
