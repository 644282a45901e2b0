"""Warnings and errors as a code and values, which each front end puts into its own words.

The words stand in each subject's notices.yaml. In them, {name} is one of the values, <name> is an
option as the front end calls it, and <name=value> is that option set to the value. Beside Python's
formats, a value may have `shown`, `list`, `in UNIT` for a quantity, or `of NOUN` for a count.
"""

import copy
import functools
import math
import numbers
import re
import string
from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .units import counted, quantity, shown

_OPTION = re.compile(r"<(\w+)(?:=([^>]+))?>")


class Option(str):
    """The name of an option, for a notice that has it among its values."""


@dataclass(frozen=True)
class FrontEnd:
    """What one kind of user calls the options. An option that `names` lacks keeps its own name."""

    names: Mapping[str, str]
    setting: str  # This stands between an option and its value.
    keys: Mapping[str, str] = field(default_factory=dict)  # These are its names for scenario keys.

    def name(self, option: str) -> str:
        return self.names.get(option, option)

    def with_options_named(self, template: str) -> str:
        def named(option: re.Match[str]) -> str:
            return self.name(option[1]) + (self.setting + option[2] if option[2] else "")

        return _OPTION.sub(named, template)


PYTHON = FrontEnd({"no_tracking": "tracking=False", "force": "force=True"}, "=")


@functools.cache
def catalogue() -> dict[str, dict[str, str]]:
    """Returns the words of all codes, under "warnings", "errors" and "phrases" (the parts of
    others).
    """
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    sections: dict[str, dict[str, str]] = {"warnings": {}, "errors": {}, "phrases": {}}
    for file in sorted(Path(__file__).parents[1].glob("*/notices.yaml")):
        for section, texts in yaml.load(file.read_text("utf-8"), loader).items():
            sections[section] |= texts
    return sections


class _Formatter(string.Formatter):
    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end = front_end

    def format_field(self, value: Any, format_spec: str) -> str:
        kind, _, noun = format_spec.partition(" ")
        if kind == "shown":
            return shown(value)
        if kind == "list":
            return ", ".join(self.format_field(each, "") for each in value)
        if kind == "in":
            return quantity(value, noun)
        if kind == "of":
            return counted(value, noun)
        if isinstance(value, Option):
            return self._front_end.name(value)
        notice = getattr(value, "notice", value)  # An error of ours carries its notice.
        if isinstance(notice, Notice):
            return notice.worded(self._front_end)
        return format(value, format_spec)


class Notice:
    """A warning or an error, before it becomes words. Two are equal if they read the same."""

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code = code
        self.values = values
        self.subjects: tuple[str, ...] = ()
        self.front_end: FrontEnd | None = None
        self.text: str | None = None

    @classmethod
    def in_words(cls, code: str, text: str) -> "Notice":
        """Makes one whose words are settled, as those of a stored warning or a user's error are."""
        notice = cls(code)
        notice.text = text
        return notice

    def about(self, subject: object, front_end: FrontEnd | None = None) -> "Notice":
        """Returns a copy that starts with the file, key or node that it concerns.

        Give `front_end` if that subject has options of its own, whoever reads the notice.
        """
        placed = copy.copy(self)
        placed.subjects = (str(subject), *self.subjects) if subject != "" else self.subjects
        placed.front_end = self.front_end or front_end
        return placed

    @property
    def _template(self) -> str:
        return ChainMap(*catalogue().values())[self.code]

    def worded(self, front_end: FrontEnd = PYTHON) -> str:
        reader = self.front_end or front_end
        text = self.text
        if text is None:
            values = dict(self.values)
            if isinstance(key := values.get("name"), str):
                values["name"] = reader.keys.get(key, key)
            text = _Formatter(reader).vformat(reader.with_options_named(self._template), (), values)
        return ": ".join((*self.subjects, text))

    def stored(self) -> dict[str, Any]:
        """Returns plain data for a file. The text serves a release that has other words."""
        values = _stored(self.values)
        return {"code": self.code, "values": values, "subjects": self.subjects, "text": str(self)}

    @classmethod
    def restored(cls, data: Any) -> "Notice":
        """Reads what `stored` gave, or the bare text that releases before it kept."""
        if not isinstance(data, dict):
            return cls.in_words("stored", str(data))
        try:
            notice = cls(data["code"], **_restored(data["values"]))
            notice.subjects = tuple(map(str, data["subjects"]))
            notice.worded()
        except (LookupError, TypeError, ValueError):
            return cls.in_words(str(data.get("code")), str(data.get("text")))
        return notice

    def __str__(self) -> str:
        return self.worded()

    def __repr__(self) -> str:
        # Without its words, since type annotations are printed at import and the words load slowly.
        return f"<Notice {self.code}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Notice) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(self.code)


def _stored(value: Any) -> Any:
    value = getattr(value, "notice", value)
    if isinstance(value, Notice):
        return {"notice": value.stored()}
    if isinstance(value, Option):
        return {"option": value}
    if isinstance(value, dict):
        return {name: _stored(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_stored(each) for each in value]
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return float(value)
    return str(value)


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [_restored(each) for each in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == {"notice"}:
        return Notice.restored(value["notice"])
    if value.keys() == {"option"}:
        return Option(value["option"])
    return {name: _restored(each) for name, each in value.items()}


def each_about(subject: object, notices: Iterable[Notice]) -> list[Notice]:
    return [notice.about(subject) for notice in notices]


def words_for(message: Notice | str, front_end: FrontEnd) -> str:
    return message if isinstance(message, str) else message.worded(front_end)
