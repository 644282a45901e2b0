"""The parts of a docstring."""

import inspect
import textwrap
from typing import NamedTuple

from docstring_parser import google


class Docstring(NamedTuple):
    description: str
    arguments: dict[str, str]
    attributes: dict[str, str]
    remarks: dict[str, str]  # under "Returns" and "Raises"
    example: str


_PARSER = google.GoogleParser(
    [
        google.Section("Args", "param", google.SectionType.MULTIPLE),
        google.Section("Attributes", "attribute", google.SectionType.MULTIPLE),
        # As plain text, so that a colon in them is not taken to follow a type.
        *(
            google.Section(title, title.upper(), google.SectionType.SINGULAR)
            for title in ("Returns", "Raises", "Example")
        ),
    ]
)


def docstring_of(thing):
    parsed = _PARSER.parse(inspect.getdoc(thing))

    def entries(kind):
        return {each.arg_name: each.description for each in parsed.meta if each.args[0] == kind}

    plain = {
        each.args[0].title(): each.description for each in parsed.meta if each.args[0].isupper()
    }
    example = textwrap.dedent(plain.pop("Example", ""))
    gap = "\n\n" if parsed.blank_after_short_description else "\n"
    description = gap.join(filter(None, [parsed.short_description, parsed.long_description]))
    return Docstring(description, entries("param"), entries("attribute"), plain, example)
