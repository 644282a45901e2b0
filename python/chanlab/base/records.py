"""Immutable records whose fields read and check what people type.

A record's docstring describes each key under "Args". `scripts/reference` joins that text with the
key's default and the form of its reader, to make the reference page and the JSON Schema.
"""

import dataclasses
import math
import numbers
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from .brief import brief_call
from .errors import errors_about, refusal, unknown
from .forms import Choice, Flag, Keys, ListOf, Number, Text, WholeNumber, form_of, takes

Reader = Callable[[Any, str], Any]
R = TypeVar("R", bound="Record")
_TRUE = ("true", "yes", "on", "1")
_FALSE = ("false", "no", "off", "0")


def key(read: Reader, default: Any = None, *, implied: Any = None, unit: str | None = None) -> Any:
    """An optional key. The last two arguments are only for the reference.

    `implied` is the value that holds while the key is None, for a key whose absence matters to
    the checks. `unit` is for a name whose ending does not tell its unit.
    """
    return dataclasses.field(
        default=default, metadata={"read": read, "implied": implied, "unit": unit}
    )


def required(read: Reader) -> Any:
    return dataclasses.field(metadata={"read": read})


@dataclasses.dataclass(frozen=True, kw_only=True)
class Record:
    def __init_subclass__(cls) -> None:
        # `dataclass` writes a repr of every field, unless the class itself has one.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Record.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return brief_call(type(self).__name__, Record.to_dict(self))

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(self, field.name, field.metadata["read"](value, field.name))
        self._check()

    def _check(self) -> None:
        """Checks what concerns several fields."""

    def _at_most_one_of(self, *names: str) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        if len(given) > 1:
            raise refusal("both_given", given=" and ".join(given))

    @classmethod
    def from_dict(cls: type[R], keys: Mapping[str, Any]) -> R:
        """Builds one from the keys of a scenario file.

        Args:
            keys: A dictionary of the class's arguments, in any letter case. Numbers may be text.

        Examples:
            >>> chanlab.PathLoss.from_dict({"Exponent": "3.5"}).exponent
            3.5
        """
        return cls(**cls._known_keys(keys, complete=True))

    @classmethod
    def _known_keys(cls, keys: Mapping[str, Any], complete: bool) -> dict[str, Any]:
        fields = {field.name: field for field in dataclasses.fields(cls)}
        known = known_keys(keys, fields)
        for name, field in fields.items():
            if complete and name not in known and field.default is dataclasses.MISSING:
                raise refusal("missing_key", name=name)
        return known

    def to_dict(self) -> dict[str, Any]:
        """Returns the keys that differ from their defaults, as plain data.

        Examples:
            >>> chanlab.PathLoss(exponent=3).to_dict()
            {'exponent': 3.0}
        """
        return {
            field.name: _plain(getattr(self, field.name))
            for field in dataclasses.fields(self)
            if getattr(self, field.name) != field.default
        }

    def replace(self: R, **keys: Any) -> R:
        """Returns a copy with some keys changed.

        Args:
            keys: Any of the class's arguments. None removes one that has no default value.

        Examples:
            >>> scenario.replace(gain_db=-10, noise=None).gain_db
            -10.0
        """
        return dataclasses.replace(self, **self._known_keys(keys, complete=False))


def without_version(keys: Any, newest: int) -> Any:
    """Returns a file's keys, once its version is known to be one that can be read."""
    if not isinstance(keys, Mapping):
        return keys
    versions = [name for name in keys if str(name).strip().lower() == "version"]
    for name in versions:
        if integer(1, 10**6)(keys[name], "version") > newest:
            raise refusal("newer_version", version=keys[name], newest=newest)
    return {name: value for name, value in keys.items() if name not in versions}


def known_keys(keys: Any, names: Collection[str]) -> dict[str, Any]:
    """Returns the keys in lower case, if each is one of `names`."""
    if not isinstance(keys, Mapping):
        raise refusal("not_keys", keys=keys)
    known: dict[str, Any] = {}
    for written, value in keys.items():
        name = str(written).strip().lower()
        if name not in names:
            raise unknown("key", written, names)
        if name in known:
            raise refusal("key_twice", name=name)
        known[name] = value
    return known


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, complex):
        return value.real if value.imag == 0 else str(value).strip("()")
    return value


def number(lowest: float = -math.inf, highest: float = math.inf, hint: str = "") -> Reader:
    @takes(Number(lowest, highest))
    def read(value: Any, name: str) -> float:
        try:
            if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
                raise ValueError
            result = float(value.replace("−", "-") if isinstance(value, str) else value)
        except (ValueError, OverflowError):
            raise refusal("not_a_number", name=name, value=value) from None
        if not math.isfinite(result):
            raise refusal("not_finite", name=name, value=value)
        if not lowest <= result <= highest:
            if math.isinf(highest):
                allowed = f"{lowest:g} or more"
            else:
                allowed = f"a value from {lowest:g} to {highest:g}"
            raise refusal(
                "out_of_range", name=name, value=result, allowed=allowed, hint=hint and f" ({hint})"
            )
        return result

    return read


def positive(highest: float = math.inf, hint: str = "") -> Reader:
    read_number = number(0, highest, hint)

    @takes(Number(0, highest, excludes_lowest=True))
    def read(value: Any, name: str) -> float:
        result: float = read_number(value, name)
        if result == 0:
            raise refusal("zero", name=name)
        return result

    return read


def integer(lowest: int, highest: int) -> Reader:
    @takes(WholeNumber(lowest, highest))
    def read(value: Any, name: str) -> int:
        try:
            exact = int(str(value), 0)
        except ValueError:
            exact = number()(value, name)
        if exact != int(exact) or not lowest <= exact <= highest:
            raise refusal("not_whole", name=name, value=exact, lowest=lowest, highest=highest)
        return int(exact)

    return read


@takes(Flag(_TRUE + _FALSE))
def flag(value: Any, name: str) -> bool:
    word = str(value).strip().lower()
    if word not in _TRUE + _FALSE:
        raise refusal("not_a_flag", name=name, value=value)
    return word in _TRUE


@takes(Text())
def text(value: Any, name: str) -> str:
    if not isinstance(value, str | os.PathLike):
        raise refusal("not_text", name=name, value=value)
    return str(value)


def choice(options: Iterable[str]) -> Reader:
    by_lower_case = {option.lower(): option for option in options}

    @takes(Choice(by_lower_case.values))
    def read(value: Any, name: str) -> str:
        option = by_lower_case.get(str(value).strip().lower())
        if option is None:
            raise unknown(name, value, by_lower_case.values())
        return option

    return read


def record(kind: type[Record]) -> Reader:
    @takes(Keys(kind))
    def read(value: Any, name: str) -> Record:
        with errors_about(name):
            return value if isinstance(value, kind) else kind.from_dict(value)

    return read


def list_of(read_item: Reader, fewest: int, most: int) -> Reader:
    @takes(ListOf(form_of(read_item), fewest, most))
    def read(value: Any, name: str) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple | np.ndarray):
            raise refusal("not_a_list", name=name, value=value)
        if not fewest <= len(value) <= most:
            allowed = f"{fewest} to {most}" if most > fewest else str(most)
            raise refusal("list_length", name=name, count=len(value), allowed=allowed)
        return tuple(read_item(item, f"{name}[{index}]") for index, item in enumerate(value))

    return read


decibels = number(-300, 300)
