"""Units as people write them in a column's name, an array's name or a cell."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, refusal
from ..base.notices import Notice
from ..base.units import shown


class Unit(NamedTuple):
    symbol: str
    scale: float = 1.0
    offset_db: float = 0.0
    is_power: bool = False  # its values are turned into decibels

    def convert(self, values: Array) -> Array:
        if not self.is_power:
            return np.asarray(values * self.scale + self.offset_db)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(10 * np.log10(values * self.scale))


@dataclass(frozen=True)
class Dimension:
    """Its units convert to the first, and are found by any of their spellings in lower case."""

    name: str
    units: dict[str, Unit]

    @property
    def base(self) -> Unit:
        return next(iter(self.units.values()))

    def named(self, text: str) -> Unit | None:
        word = _plain(text).replace(" ", "")
        return self.units.get(word) or (self.units.get(word[:-1]) if _is_plural(word) else None)

    def refusal(self, subject: str | Notice, text: str) -> InputError:
        symbols = ", ".join(dict.fromkeys(unit.symbol for unit in self.units.values()))
        return refusal("unknown_unit", subject=subject, text=text, name=self.name, symbols=symbols)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().replace("μ", "u").strip(" .")


def _is_plural(word: str) -> bool:
    return len(word) > 3 and word.endswith("s")


def _dimension(name: str, *units: tuple[Unit, str]) -> Dimension:
    spellings = {
        _plain(word): unit for unit, others in units for word in (unit.symbol, *others.split())
    }
    return Dimension(name, spellings)


LENGTH = _dimension(
    "length",
    (Unit("m"), "metre meter"),
    (Unit("km", 1e3), "kilometre kilometer kms"),
    (Unit("cm", 1e-2), "centimetre centimeter"),
    (Unit("mm", 1e-3), "millimetre millimeter"),
    (Unit("ft", 0.3048), "feet foot"),
    (Unit("in", 0.0254), "inch inches"),
    (Unit("yd", 0.9144), "yard yds"),
    (Unit("mi", 1609.344), "mile"),
    (Unit("nmi", 1852.0), ""),
)
TIME = _dimension(
    "time",
    (Unit("s"), "sec second"),
    (Unit("ms", 1e-3), "msec millisec millisecond milli"),
    (Unit("µs", 1e-6), "usec microsec microsecond micro"),
    (Unit("ns", 1e-9), "nsec nanosec nanosecond nano"),
    (Unit("ps", 1e-12), "psec picosec picosecond"),
    (Unit("min", 60.0), "minute"),
    (Unit("h", 3600.0), "hr hrs hour"),
)
FREQUENCY = _dimension(
    "frequency",
    (Unit("Hz"), "hertz"),
    (Unit("kHz", 1e3), "kilohertz"),
    (Unit("MHz", 1e6), "megahertz"),
    (Unit("GHz", 1e9), "gigahertz"),
    (Unit("THz", 1e12), ""),
)
ANGLE = _dimension("angle", (Unit("rad"), "radian"), (Unit("deg", math.pi / 180), "degree °"))
LEVEL = _dimension(
    "level",
    (Unit("dBm"), "dbmw"),
    (Unit("dBW", offset_db=30), ""),
    (Unit("dBµV", offset_db=-106.99), ""),  # across 50 ohms
    (Unit("kW", 1e6, is_power=True), "kilowatt"),
    (Unit("W", 1e3, is_power=True), "watt"),
    (Unit("mW", is_power=True), "milliwatt"),
    (Unit("µW", 1e-3, is_power=True), "microwatt"),
    (Unit("nW", 1e-6, is_power=True), "nanowatt"),
    (Unit("pW", 1e-9, is_power=True), "picowatt"),
    # These have a reference of their own.
    (Unit("dB"), "decibel dbr dbc"),
    (Unit("dBFS"), ""),
    (Unit("dBµV/m"), ""),
    (Unit("linear", is_power=True), "lin"),
)
LOSS = _dimension("loss", (Unit("dB"), "decibel dbm"))  # dBm is a common slip
_DIMENSIONS = (LENGTH, TIME, FREQUENCY, ANGLE, LEVEL)

# At the end of a name, these are units too, though none that can be converted.
_OTHER_UNITS = re.compile(
    r"%|percent|pct|(step|pace|sample|tick|bin|tap|chip|count|pixel|wavelength|furlong|volt)s?|"
    r"px|lambda|nm|[mu]?v|asu|db\w+"
)
# In brackets, these say something else than a unit.
_REMARKS = re.compile(
    r"(avg|average|mean|median|max|min|peak|rms|measured|raw|total|relative|rel|excess|"
    r"normali[sz]ed|norm|[23]-?d|[tr]x?\W+[tr]x?|n?los|real|re|imag|im|abs|mag|s\d\d|d|pl|"
    r"a\.?u|tau|τ|f|t|h)?"
)
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def is_unit(text: str) -> bool:
    return any(each.named(text) for each in _DIMENSIONS) or _plain(text) == "%"


def words_of(name: str) -> list[str]:
    """Splits a name into words, also one such as distanceKm."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"dbuv/m|[^\W_]+|[%°]", _plain(parted))


def unit_in(name: str, dimension: Dimension) -> Unit | None:
    """Returns None if the name has no unit. One that is not of this dimension is refused."""
    parts = [
        re.sub(r"(?i)^in +", "", part.strip())
        for inside in _BRACKETS.findall(name)
        for part in re.split("[,;]", inside)
    ]
    outside = _BRACKETS.sub(" ", name).strip()
    words = words_of(outside)
    for index, text in enumerate([*parts, *words[::-1]]):
        # "in" is inches only in brackets or at the end.
        if (unit := dimension.named(text)) and (text != "in" or index <= len(parts)):
            return unit
    unknown = [part for part in parts if not _REMARKS.fullmatch(_plain(part))]
    if len(words) > 1 and not _REMARKS.fullmatch(last := words[-1]):
        is_announced = words[-2] == "in" or re.search(r"/ *\w+$", outside)
        # "Level at 1 m" and "loss_2.4_GHz" end in a quantity, which is no unit of theirs.
        is_quantity = words[-2][-1].isdigit()
        if not is_quantity and (is_announced or is_unit(last) or _OTHER_UNITS.fullmatch(last)):
            unknown.append(last)
    if unknown:
        raise dimension.refusal(shown(name), unknown[0])
    return None


def may_be_in(name: str, dimension: Dimension) -> bool:
    """Returns False if the name plainly gives a unit of something else."""
    words = words_of(name)
    if len(words) < 2 or any(map(dimension.named, words)):
        return True
    return not is_unit(words[-1]) or words[-2][-1].isdigit() or bool(_REMARKS.fullmatch(words[-1]))
