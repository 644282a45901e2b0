"""Joins a flag to its reader, so that each takes units and ranges, and an error names the flag."""

import argparse
import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ...base.errors import InputError
from ...base.forms import Number, WholeNumber, form_of
from ...base.records import Reader
from ..flags import COMMAND
from .ranges import expanded
from .units import BY_METAVAR, COUNT, Quantity, exact_value


def _is_plain(text: str) -> bool:
    """Tells whether a reader takes it as it stands, as it does 0x110, or words its own error."""
    for read in float, lambda word: int(word, 0):
        with contextlib.suppress(ValueError):
            read(text)
            return True
    return False


def _as_number(value: Decimal) -> float:
    """A whole number stays one, since a seed has more digits than a float."""
    return int(value) if abs(value) < 2**64 and value == int(value) else float(value)


@dataclass(frozen=True)
class FlagReader:
    """An argparse type. `Store` tells it the rest, once it knows the flag."""

    read: Reader
    quantity: Quantity | None = None
    flag: str = "the value"
    takes_range: bool = False

    @property
    def form(self) -> Any:
        return form_of(self.read)

    def for_flag(self, flag: str, metavar: Any, takes_many: bool) -> "FlagReader":
        quantity = self.quantity
        if quantity is None and isinstance(self.form, Number):
            quantity = BY_METAVAR.get(metavar)
        if quantity is None and isinstance(self.form, WholeNumber):
            quantity = COUNT
        # Coordinates have no quantity, so that 2:21:30 is never taken for a range.
        return FlagReader(self.read, quantity, flag, takes_many and quantity is not None)

    def _values(self, text: str) -> Sequence[Any]:
        if self.quantity is None or _is_plain(text):
            return [text]
        if self.takes_range and ":" in text:
            return [_as_number(each) for each in expanded(text, self.quantity, self.flag)]
        return [_as_number(exact_value(text, self.quantity, self.flag))]

    def __call__(self, text: str) -> Any:
        try:
            values = [self.read(each, self.flag) for each in self._values(text)]
        except InputError as error:
            raise argparse.ArgumentError(None, error.notice.worded(COMMAND)) from None
        return values if self.takes_range else values[0]


class Store(argparse.Action):
    """Stands in for argparse's default action."""

    def __init__(self, option_strings: Sequence[str], dest: str, **options: Any) -> None:
        super().__init__(option_strings, dest, **options)
        if isinstance(self.type, FlagReader):
            flag = option_strings[0] if option_strings else str(self.metavar or dest)
            self.type = self.type.for_flag(flag, self.metavar, self.nargs in ("+", "*"))

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        if isinstance(self.type, FlagReader) and self.type.takes_range:
            values = [value for of_one_word in values for value in of_one_word]
        setattr(namespace, self.dest, values)
