"""What each reader takes, as data. The reference pages and the JSON Schema are made from this."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


class Number(NamedTuple):
    lowest: float
    highest: float
    excludes_lowest: bool = False


class WholeNumber(NamedTuple):
    lowest: int
    highest: int


class ComplexNumber(NamedTuple):
    largest_magnitude: float


class Flag(NamedTuple):
    words: tuple[str, ...]


class Text(NamedTuple):
    pass


class Choice(NamedTuple):
    options: Callable[[], Iterable[str]]  # a function, since some are read from files


class Keys(NamedTuple):
    record: type


class ListOf(NamedTuple):
    item: Any
    fewest: int
    most: int


class Pair(NamedTuple):
    first: Any
    second: Any


class Either(NamedTuple):
    first: Any
    second: Any


def takes(form: object) -> Callable[[F], F]:
    """Marks a reader with the form of the values that it takes."""

    def mark(read: F) -> F:
        read.form = form  # type: ignore[attr-defined]
        return read

    return mark


def form_of(read: Any) -> Any:
    return read.form
