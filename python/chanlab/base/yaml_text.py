"""YAML with every scalar left as text, so that 900e6 and 'no' mean what their key says."""

import contextlib
import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from .errors import refusal

MOST_BYTES = 1 << 20
DEEPEST = 16
MOST_VALUES = 200_000

# The line of each mapping, under the key None, and of each of its keys. A mapping goes by its id().
Lines = dict[int, dict[str | None, int]]

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class _Builder:
    """Builds from the parser's events, so that limits hold before memory is spent."""

    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.values = 0
        self.deepest = 0
        self.lines: Lines = {}

    def build(self, event: Any, depth: int) -> Any:
        line = f"line {event.start_mark.line + 1}"
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise refusal("unknown_anchor", line=line, anchor=event.anchor)
            value, size, height = self.anchors[event.anchor]
            self.count(size, depth + height, line)
            return value
        values_before = self.values
        deepest_before, self.deepest = self.deepest, 0
        self.count(1, depth, line)
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value.lower() in ("", "~", "null")
            value = None if is_null else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.build(item, depth + 1) for item in self.until(yaml.SequenceEndEvent)]
        else:
            value = self.mapping(depth + 1, event.start_mark.line + 1)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - values_before, self.deepest - depth
        self.deepest = max(self.deepest, deepest_before)
        return value

    def count(self, values: int, depth: int, line: str) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > DEEPEST:
            raise refusal("nested_too_deep", line=line, deepest=DEEPEST)
        if self.values > MOST_VALUES:
            raise refusal("too_many_values", line=line, most_values=MOST_VALUES)

    def until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self.events), end):
            yield event

    def mapping(self, depth: int, first_line: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        lines: dict[str | None, int] = {None: first_line}
        for event in self.until(yaml.MappingEndEvent):
            name, value = self.build(event, depth), self.build(next(self.events), depth)
            line = f"line {event.start_mark.line + 1}"
            if not isinstance(name, str):
                raise refusal("key_not_a_name", line=line, name=name)
            if name in own:
                raise refusal("yaml_key_twice", line=line, name=name)
            if value is None and name.isdigit():
                raise refusal("decimal_comma", line=line, name=name)
            lines[name] = event.start_mark.line + 1
            if name == "<<" and isinstance(value, dict):
                merged = value | merged
            else:
                own[name] = value
        whole = merged | own
        self.lines[id(whole)] = lines
        return whole


def parse(text: str) -> Any:
    return parse_with_lines(text)[0]


def parse_with_lines(text: str) -> tuple[Any, Lines]:
    try:
        events = iter(yaml.parse(text, Loader=_Loader))
        builder = _Builder(events)
        documents = [
            builder.build(next(events), 0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", None) or getattr(error, "reason", "")
        remedy = "indent with spaces, not tabs" if re.search(r"(?m)^ *\t", text) else "mend it"
        raise refusal("bad_yaml", place=place, problem=problem, remedy=remedy) from None
    documents = [document for document in documents if document is not None]
    if len(documents) != 1:
        raise refusal("several_documents", count=len(documents) or "no")
    return documents[0], builder.lines


def dump(data: Any) -> str:
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, width=200)


def parse_json_or_yaml(text: str) -> Any:
    """JSON is YAML too, but its own reader keeps numbers as numbers, and is far quicker."""
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(text, object_pairs_hook=_each_once)
    return parse(text)


def _each_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(keys := dict(pairs)) < len(pairs):
        raise ValueError  # The reader of YAML then names the key.
    return keys
