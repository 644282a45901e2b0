"""The parts of a docstring."""

import inspect
from typing import NamedTuple

from docstring_parser import google


class Docstring(NamedTuple):
    description: str
    arguments: dict[str, str]


def docstring_of(thing):
    parsed = google.parse(inspect.getdoc(thing))
    gap = "\n\n" if parsed.blank_after_short_description else "\n"
    return Docstring(
        description=gap.join(filter(None, [parsed.short_description, parsed.long_description])),
        arguments={
            each.arg_name: each.description for each in parsed.params if each.args[0] == "param"
        },
    )
