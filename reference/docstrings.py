"""The parts of a docstring."""

import inspect
from typing import NamedTuple

from docstring_parser import google


class Docstring(NamedTuple):
    description: str
    arguments: dict[str, str]
    attributes: dict[str, str]
    raises: dict[str, str]
    returns: str
    example: str


_LIST, _TEXT = google.SectionType.MULTIPLE, google.SectionType.SINGULAR
_PARSER = google.GoogleParser(
    [
        google.Section("Args", "param", _LIST),
        google.Section("Attributes", "attribute", _LIST),
        google.Section("Raises", "raises", _LIST),
        google.Section("Returns", "returns", _TEXT),
        google.Section("Example", "examples", _TEXT),
    ]
)


def docstring_of(thing):
    parsed = _PARSER.parse(inspect.getdoc(thing))

    def entries(kind):
        return {each.arg_name: each.description for each in parsed.params if each.args[0] == kind}

    gap = "\n\n" if parsed.blank_after_short_description else "\n"
    return Docstring(
        description=gap.join(filter(None, [parsed.short_description, parsed.long_description])),
        arguments=entries("param"),
        attributes=entries("attribute"),
        raises={each.type_name: each.description for each in parsed.raises},
        returns=parsed.returns.description if parsed.returns else "",
        example="\n".join(each.description for each in parsed.examples),
    )
