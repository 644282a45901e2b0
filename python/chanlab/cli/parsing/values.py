"""Reads a flag's value: with its unit or as a range, and so that an error names the flag."""

import argparse
import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ...base.forms import Number, WholeNumber, form_of
from ...base.records import Reader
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


def name_of(action: argparse.Action) -> str:
    return action.option_strings[0] if action.option_strings else str(action.metavar)


@dataclass(frozen=True)
class FlagReader:
    """An argparse type. Our parser calls `values_of`, which knows the flag too."""

    read: Reader
    quantity: Quantity | None = None

    @property
    def form(self) -> Any:
        return form_of(self.read)

    def __call__(self, text: str) -> Any:
        """argparse reads a default that is text through this."""
        return self.read(text, "default")

    def quantity_of(self, action: argparse.Action) -> Quantity | None:
        if self.quantity is None and isinstance(self.form, Number):
            return BY_METAVAR.get(str(action.metavar))
        if self.quantity is None and isinstance(self.form, WholeNumber):
            return COUNT
        return self.quantity

    def _numbers(self, action: argparse.Action, text: str) -> Sequence[Any]:
        # Coordinates have no quantity, so that 2:21:30 is never taken for a range.
        quantity, name = self.quantity_of(action), name_of(action)
        if quantity is None or _is_plain(text):
            return [text]
        if action.nargs in ("+", "*") and ":" in text:
            return [_as_number(each) for each in expanded(text, quantity, name)]
        return [_as_number(exact_value(text, quantity, name))]

    def values_of(self, action: argparse.Action, words: Sequence[str]) -> Any:
        numbers = (each for word in words for each in self._numbers(action, word))
        values = [self.read(each, name_of(action)) for each in numbers]
        return values[0] if action.nargs in (None, "?") else values
