"""Numbers as people type them after a flag: 10M, 2.4GHz, 300ns, 120km/h."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ...base.errors import refusal
from ...tables import unit_names
from ...tables.unit_names import Unit

# Three digits of exponent reach past any float.
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?) *(.*)")
_MULTIPLES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9}


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a flag measures. A number without a unit is in the SI unit, or in decibels."""

    noun: str
    examples: str
    units: Mapping[str, Unit]  # The keys are in lower case.
    # Case tells only milli from mega. A unit that matches one of these could mean either, and
    # gets the two spellings that are plain.
    doubtful: Mapping[str, tuple[str, str]] = field(default_factory=dict)


def _units(scales: Mapping[str, float]) -> dict[str, Unit]:
    return {symbol.lower(): Unit(symbol, scale) for symbol, scale in scales.items()}


def _multiples_of(*symbols: str) -> dict[str, Unit]:
    return _units({mark + each: size for each in symbols for mark, size in _MULTIPLES.items()})


FREQUENCY = Quantity(
    "a frequency",
    "70, 10M or 2.4GHz",
    {**unit_names.FREQUENCY.units, **_multiples_of("", "S/s", "Sa/s", "sps", "Bd", "baud")},
    {"m.*": ("MHz", "mHz")},
)
TIME = Quantity(
    "a time",
    "0.5, 300ns or 2min",
    {**unit_names.TIME.units, **_units({"u": 1e-6, "n": 1e-9, "p": 1e-12})},
    {"m|M[sS]?": ("ms", "min")},
)
LENGTH = Quantity(
    "a distance",
    "30, 30m or 1.5km",
    {**unit_names.LENGTH.units, **_units({"k": 1e3})},
    {"M[mM]?": ("m", "km")},
)
SPEED = Quantity(
    "a speed",
    "30, 30m/s or 120km/h",
    _units(
        {"m/s": 1.0, "km/s": 1e3, "mph": 0.44704}
        | dict.fromkeys(("km/h", "kmh", "kph"), 1 / 3.6)
        | dict.fromkeys(("kn", "kt", "knot"), 1852 / 3600)
    ),
)
RATIO = Quantity("a ratio in decibels", "10 or -3dB", _units({"dB": 1.0, "dBc": 1.0, "dBi": 1.0}))
POWER = Quantity(
    "a power",
    "20, 20dBm or 100mW",
    {
        word: unit
        for word, unit in unit_names.LEVEL.units.items()
        if unit.symbol.endswith(("W", "dBm"))
    },
    {"M[wW]": ("mW", "kW")},
)
SHARE = Quantity("a percentage", "90 or 90%", _units({"%": 1.0}))
COUNT = Quantity("a whole number", "8, 100k or 2M", _multiples_of(""), {"m": ("k", "M")})

# The word after a flag in the help tells what it measures.
BY_METAVAR = {
    "HZ": FREQUENCY,
    "S": TIME,
    "M": LENGTH,
    "M/S": SPEED,
    "DB": RATIO,
    "DBM": POWER,
    "PERCENT": SHARE,
}
_MILLIHERTZ = Unit("mHz", 1e-3)


def _unit_of(quantity: Quantity, symbol: str) -> Unit | None:
    if quantity is FREQUENCY and symbol == _MILLIHERTZ.symbol:
        return _MILLIHERTZ
    return unit_names.Dimension(quantity.noun, dict(quantity.units)).named(symbol)


def _checked_unit(quantity: Quantity, number: str, symbol: str, name: str) -> Unit:
    typed = {"name": name, "value": number + symbol}
    unit = _unit_of(quantity, symbol)
    for pattern, (first, second) in quantity.doubtful.items():
        is_known = unit is not None or len(symbol) == 1
        if is_known and unit is not _MILLIHERTZ and re.fullmatch(pattern, symbol):
            raise refusal("doubtful_unit", **typed, first=number + first, second=number + second)
    if unit:
        return unit
    wanted = {"wanted": quantity.noun, "examples": quantity.examples}
    # A prefix alone, such as the k of 10k, tells no kind.
    kinds = (each for each in BY_METAVAR.values() if symbol not in _MULTIPLES)
    if other := next((each for each in kinds if _unit_of(each, symbol)), None):
        raise refusal("other_quantity", **typed, **wanted, found=other.noun)
    raise refusal("not_a_quantity", **typed, **wanted)


def is_unit(text: str) -> bool:
    return bool(text) and any(_unit_of(each, text) for each in BY_METAVAR.values())


def exact_value(text: str, quantity: Quantity, name: str) -> Decimal:
    """Works in decimal, so that 300ns is the very same float as 300e-9."""
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    parts = _NUMBER_AND_UNIT.fullmatch(plain)
    if not parts or "," in plain:
        code = "comma_in_number" if parts else "not_a_quantity"
        raise refusal(code, name=name, value=text, wanted=quantity.noun, examples=quantity.examples)
    number, symbol = parts.groups()
    if not symbol:
        return Decimal(number)
    unit = _checked_unit(quantity, number, symbol, name)
    value = Decimal(number) * Decimal(repr(unit.scale)) + Decimal(repr(unit.offset_db))
    if not unit.is_power:
        return value
    if not 0 < float(value) < math.inf:
        raise refusal("no_power", name=name, value=text)
    return 10 * value.log10()
