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


WITHHELD = "withheld"  # This key holds the reasons for the nulls beside it.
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
    """Returns the keys of a dataclass or a mapping, with their values as they are.

    A field that is annotated with a Notice has that as its reason for being None. Such reasons
    are gathered under `withheld`, with those that any part already has under that key.
    """
    if isinstance(result, Mapping):
        return dict(result)
    keys: dict[str, Any] = {}
    for field in dataclasses.fields(result):
        value, marks = getattr(result, field.name), getattr(field.type, "__metadata__", ())
        if _Mark.HIDDEN in marks:
            continue
        if value is None and (_Mark.INLINE in marks or _Mark.OMITTED in marks):
            continue
        name = next((mark for mark in marks if isinstance(mark, str)), field.name)
        part = keys_of(value) if _Mark.INLINE in marks else {name: value}
        for reason in (mark for mark in marks if isinstance(mark, Notice)):
            if nulls := [key for key, each in part.items() if each is None]:
                part[WITHHELD] = dict.fromkeys(nulls, reason) | part.get(WITHHELD, {})
        if WITHHELD in part:
            part[WITHHELD] = {**keys.get(WITHHELD, {}), **part[WITHHELD]}
        keys |= part
    return keys


def reasons_of(result: Any) -> dict[str, Notice]:
    """Returns why each key of a result has no value."""
    keys = keys_of(result)
    figures = {key: each for key, each in keys.items() if isinstance(each, Figure)}
    of_figures = {key: each.withheld for key, each in figures.items() if each.withheld}
    return {**keys.get(WITHHELD, {}), **of_figures}


def _interval_key(key: str, figure: Figure) -> str:
    unit = f"_{figure.unit.lower()}" if figure.unit else ""
    return f"{key.removesuffix(unit)}_interval{unit}"


def intervals_of(values: Mapping[str, Any]) -> dict[str, tuple[float, float]]:
    """Returns the intervals of those values that have one, under their keys in JSON."""
    return {
        _interval_key(key, each): each.interval
        for key, each in values.items()
        if isinstance(each, Figure) and each.interval
    }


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
    """Returns plain data, with the codes beside any warnings, an interval beside its figure, and
    the reasons for its nulls under `withheld`.
    """
    keys, plain = keys_of(result), {}
    if (reasons := reasons_of(keys)) or WITHHELD in keys:
        keys.pop(WITHHELD, None)
        keys[WITHHELD] = reasons
    for key, value in keys.items():
        plain[key] = _plain(value, front_end)
        if isinstance(value, Figure) and value.interval:
            plain[_interval_key(key, value)] = list(value.interval)
        if isinstance(value, Figure) and value.estimator:
            plain.setdefault("estimators", {})[key] = value.estimator
        if key == "warnings" and isinstance(value, list | tuple) and "warning_codes" not in keys:
            plain["warning_codes"] = [notice.code for notice in value]
    return plain
