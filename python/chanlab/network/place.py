"""Where a part of a network stands in its file, so that a mistake can name its line."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ..base.errors import InputError
from ..base.notices import FrontEnd, Notice
from ..base.yaml_text import Lines

NETWORK_FILE = FrontEnd({"sample_format": "format"}, ": ")
_PLAIN_WORDS = ("from", "to", "between")  # keys that also turn up in any sentence


def _first_key_named(keys: dict[str, Any], message: str) -> tuple[str, re.Match[str]] | None:
    found = []
    for name in keys:
        start = "^" if name.lower() in _PLAIN_WORDS else r"(?<!\w)"
        if match := re.search(rf"(?i){start}{re.escape(name)}(?:\[(\d+)\])?(?!\w)", message):
            found.append((name, match))
    return min(found, key=lambda each: each[1].start(), default=None)


@dataclass(frozen=True)
class Place:
    """Keys that came from Python have no file and no lines."""

    value: Any
    file: str = ""
    lines: Lines = field(default_factory=dict)
    line: int | None = None
    label: str = ""

    def _line_of(self, keys: Any, name: str | None, otherwise: int | None) -> int | None:
        return self.lines.get(id(keys), {}).get(name, otherwise)

    def inside(self, key: str | int, label: str | None = None) -> "Place":
        """Returns the place of one of its keys, or of an item of its list."""
        if isinstance(key, int):
            value = self.value[key]
            line = self._line_of(value, None, self.line)
        else:
            alike = (name for name in self.value if str(name).strip().lower() == key)
            written = key if key in self.value else next(alike)
            value, line = self.value[written], self._line_of(self.value, written, self.line)
        return replace(self, value=value, line=line, label=self.label if label is None else label)

    def _line_meant(self, message: str) -> int | None:
        """A reader's message starts with the keys that lead to the mistake."""
        line, value, rest = self.line, self.value, message.partition(";")[0]
        while id(value) in self.lines and (named := _first_key_named(value, rest)):
            name, match = named
            line, value, rest = self._line_of(value, name, line), value[name], rest[match.end() :]
            if match[1] and isinstance(value, list) and int(match[1]) < len(value):
                value = value[int(match[1])]
                line = self._line_of(value, None, line)
        return line

    def told(self, notice: Notice) -> Notice:
        line = self._line_meant(notice.worded(NETWORK_FILE))
        parts = (self.file, f"line {line}" if line else "", self.label)
        return notice.about(": ".join(filter(None, parts)), NETWORK_FILE)

    def error(self, notice: Notice) -> InputError:
        return InputError(self.told(notice))

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(error.notice) from None
