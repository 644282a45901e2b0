"""The syntax of SCPI and IEEE 488.2: headers, parameters, units and the numbers of errors."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

_ERRORS = {
    -102: "Syntax error",
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -113: "Undefined header",
    -131: "Invalid suffix",
    -151: "Invalid string data",
    -221: "Settings conflict",
    -222: "Data out of range",
    -224: "Illegal parameter value",
    -350: "Queue overflow",
    -363: "Input buffer overrun",
    100: "Warning",
}
NOT_A_NUMBER = "9.91E37"
_LONGEST_ERROR_TEXT = 255
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?)\s*([a-z/]*)", re.I | re.A)
# SCPI ignores case, so M is milli, except in MHZ.
_UNITS = {
    "DB": {"DB": 0},
    "HZ": {"HZ": 0, "KHZ": 3, "MHZ": 6, "GHZ": 9},
    "S": {"S": 0, "MS": -3, "US": -6, "NS": -9, "PS": -12},
    "M/S": {"M/S": 0},
    "": {},
}


class ScpiError(Exception):
    """An entry of the error queue."""

    def __init__(self, number: int, detail: str = "") -> None:
        text = f"{_ERRORS[number]};{detail}" if detail else _ERRORS[number]
        super().__init__(f"{number},{quoted(text[:_LONGEST_ERROR_TEXT])}")
        self.number = number


class Command(NamedTuple):
    nodes: list[str]  # They are in upper case.
    is_query: bool
    parameters: list[str]


def _split(text: str, mark: str) -> list[str]:
    """Splits at each mark that stands outside quotes."""
    parts, quote = [""], None
    for letter in text:
        if quote is None and letter == mark:
            parts.append("")
            continue
        parts[-1] += letter
        if letter == quote:
            quote = None
        elif quote is None and letter in "\"'":
            quote = letter
    if quote:
        raise ScpiError(-151, "a quote is not closed")
    return [part.strip() for part in parts]


def commands_in(line: str) -> list[Command]:
    found = []
    for unit in filter(None, _split(line, ";")):
        header, *rest = unit.split(None, 1)
        nodes = header.upper().removesuffix("?").removeprefix(":").split(":")
        found.append(Command(nodes, header.endswith("?"), _split(rest[0], ",") if rest else []))
    return found


def matches(word: str, mnemonic: str) -> bool:
    """A mnemonic such as DOPPler may be given whole, or as its capitals."""
    return word.upper() in (mnemonic.upper(), re.sub("[a-z]", "", mnemonic))


def read_number(parameter: str, unit: str) -> float:
    if not (found := _NUMBER.fullmatch(parameter.replace("µ", "u"))):
        raise ScpiError(-104, f"{parameter} is no number")
    exponents = {"": 0} | _UNITS[unit]
    if (suffix := found[2].upper()) not in exponents:
        raise ScpiError(-131, f"give {' or '.join(_UNITS[unit]) or 'no unit'}, not {found[2]}")
    return float(Decimal(found[1]).scaleb(exponents[suffix]))


def read_switch(parameter: str) -> bool:
    if parameter.upper() not in ("ON", "OFF", "1", "0"):
        raise ScpiError(-224, f"give ON or OFF, not {parameter}")
    return parameter.upper() in ("ON", "1")


def read_text(parameter: str) -> str:
    """Takes a name with or without quotes."""
    if not parameter.startswith(("'", '"')):
        return parameter
    quote = parameter[0]
    return parameter[1:-1].replace(2 * quote, quote)


def quoted(text: str) -> str:
    """A reply is one line of ASCII."""
    plain = " ".join(text.replace("µ", "u").split()).encode("ascii", "backslashreplace").decode()
    return '"' + plain.replace('"', '""') + '"'


def worded(value: Any) -> str:
    if value is None:
        return NOT_A_NUMBER
    if isinstance(value, str):
        return quoted(value)
    return f"{value:.12G}"
