"""docs/scenario.schema.json, in draft 7, which editors know best."""

import json
import math

from gnuradio.chanlab.base import forms
from gnuradio.chanlab.scenario.schema import Scenario

from .docstrings import docstring_of
from .scenario_keys import keys_of, nested_records

# A scalar may come as text: it may be in quotes, and YAML 1.1 takes 900e6 for text.
_MAGNITUDE = r"(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d+)?"
_IN_ANOTHER_BASE = "0[xXoObB][0-9a-fA-F_]+"
_NOT_A_NUMBER = "Give a number with no unit, such as 1.5 or 250e-9."


def _in_any_case(words):
    """JSON Schema's patterns have no flag for that."""

    def letter(each):
        if each.isalpha():
            return f"[{each.lower()}{each.upper()}]"
        return each if each.isdigit() else f"[{each}]"

    return f"^({'|'.join(''.join(map(letter, word)) for word in words)})$"


def _number(kind, limits, pattern):
    return {
        "type": [kind, "string"],
        **{name: limit for name, limit in limits.items() if math.isfinite(limit)},
        "pattern": f"^{pattern}$",
        "patternErrorMessage": _NOT_A_NUMBER,
    }


def _schema_of(form):
    match form:
        case forms.Number(lowest, highest, excludes_lowest):
            limits = {
                "exclusiveMinimum" if excludes_lowest else "minimum": lowest,
                "maximum": highest,
            }
            sign = "[-+−]?" if lowest < 0 else "[+]?"
            return _number("number", limits, sign + _MAGNITUDE)
        case forms.WholeNumber(lowest, highest):
            limits = {"minimum": lowest, "maximum": highest}
            return _number("integer", limits, f"[+]?({_MAGNITUDE}|{_IN_ANOTHER_BASE})")
        case forms.ComplexNumber(largest):
            limits = {"minimum": -largest, "maximum": largest}
            return _number("number", limits, r"[-+−()\d.eEijJ ]+")
        case forms.Flag(words):
            as_text = {"type": "string", "pattern": _in_any_case(words)}
            return {"anyOf": [{"type": "boolean"}, {"enum": [0, 1]}, as_text]}
        case forms.Text():
            return {"type": ["string", "number"]}
        case forms.Choice(options):
            # The list is what an editor offers.
            as_text = {"type": "string", "pattern": _in_any_case(options())}
            return {"anyOf": [{"enum": list(options())}, as_text]}
        case forms.Keys(record):
            return {"$ref": f"#/definitions/{record.__name__}"}
        case forms.ListOf(item, fewest, most):
            return {
                "type": "array",
                "items": _schema_of(item),
                "minItems": fewest,
                "maxItems": most,
            }
        case forms.Pair():
            items = list(map(_schema_of, form))
            return {"type": "array", "items": items, "minItems": 2, "maxItems": 2}
        case forms.Either():
            return {"anyOf": [each for part in form for each in _alternatives(_schema_of(part))]}
    raise TypeError(f"there is no schema for {form}; add one here")


def _alternatives(schema):
    return schema.get("anyOf", [schema])


def _or_empty(schema):
    if "type" not in schema:
        return {"anyOf": [*_alternatives(schema), {"type": "null"}]}
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    return schema | {"type": [*kinds, "null"]}


def _property(key):
    schema = _schema_of(key.form)
    return {
        "description": key.meaning + (f" Unit: {key.unit}." if key.unit else ""),
        **({} if key.default is None else {"default": key.default}),
        **(_or_empty(schema) if key.may_be_empty else schema),
    }


def _object(record):
    keys = keys_of(record)
    required = [key.name for key in keys if key.is_required]
    return {
        "description": docstring_of(record).description.partition("\n")[0],
        "type": "object",
        "properties": {key.name: _property(key) for key in keys},
        **({"required": required} if required else {}),
        "additionalProperties": False,
    }


def text():
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "$comment": "scripts/reference writes this file from the code.",
        "title": "gr-chanlab scenario",
        **_object(Scenario),
        "definitions": {record.__name__: _object(record) for record in nested_records()},
    }
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
