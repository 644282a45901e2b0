"""What each column of a list of rays holds, and its numbers."""

import enum
import re

import numpy as np

from ..base.arrays import Array
from ..base.errors import refusal
from ..base.units import shown
from ..tables.text_table import Table
from ..tables.unit_names import is_unit, words_of

_OF_GAIN = r"(a|h|gain|coeff|coefficient)"
_NUMBER = r"( (no|nr|number|index|idx|id))?"
_ANTENNA = r" ?(ant|antenna|port|element)?"


class Role(enum.Enum):
    """Each value matches the words of a column's name, without its unit."""

    TIME = r"t|time|time ?stamp"
    SNAPSHOT = rf"(snapshot|snap|step|time ?step|frame){_NUMBER}|time (index|idx)"
    RX = rf"(rx{_ANTENNA}|output){_NUMBER}"
    TX = rf"(tx{_ANTENNA}|input){_NUMBER}"
    PATH = rf"(path|ray|tap){_NUMBER}"
    DELAY = r"((path|ray|tap|excess|propagation) )?delay|tau|τ|toa|time of arrival"
    REAL = rf"({_OF_GAIN} )?(re|real)( part| {_OF_GAIN})?"
    IMAGINARY = rf"({_OF_GAIN} )?(im|imag|imaginary)( part| {_OF_GAIN})?"
    GAIN = rf"((complex|path) )?{_OF_GAIN}"
    AMPLITUDE = r"amplitude|amp|magnitude|mag|abs"
    POWER = r"((path|received|rx|relative) )?(power|pwr|level)"
    LOSS = r"(path ?)?loss|attenuation"
    PHASE = rf"({_OF_GAIN} )?phase"


Columns = dict[Role, int]

_POSITION = re.compile(r"([rt]x )?([xyz]|lat(itude)?|lon(gitude)?|alt(itude)?|height)")
# These only label a ray, or tell of what its gain and delay already hold.
_DESCRIPTIVE = re.compile(
    rf"|unnamed \d+|id|index|no|row|cluster{_NUMBER}|name|label|type|kind|(note|comment|remark)s?|"
    r"description|n?los|(num )?(bounces|interactions|reflections)|distance|length|"
    r"[aze]o[ad]( (az|el|azimuth|elevation|zenith|phi|theta))?|(theta|phi) [rt]|"
    r"(azimuth|elevation|zenith)( of)?( arrival| departure)?|" + _POSITION.pattern
)
_NOT_A_NUMBER = ("", "nan", "na", "n/a", "#n/a")


def _without_unit(name: str) -> str:
    words = words_of(name)
    while len(words) > 1 and is_unit(words[-1]):
        words.pop()
    return " ".join(words)


def _is_all_zero(table: Table, column: int) -> bool:
    return all(re.fullmatch(r"[-+]?[0.,]*", cell) for cell in table.texts(column))


def _check_unused(table: Table, column: int) -> None:
    """Refuses a column that might change the channel."""
    name = table.header[column]
    if _is_all_zero(table, column):
        return
    if "doppler" in name.lower():
        raise refusal("unplayable_column", path=table.path, name=name)
    # The index that pandas writes has no name, and comes first.
    if not _DESCRIPTIVE.fullmatch(_without_unit(name)) or (column and not name):
        raise refusal("unknown_ray_column", path=table.path, name=table.name(column))


def find_columns(table: Table) -> Columns:
    columns: Columns = {}
    unused = []
    for column, name in enumerate(table.header):
        role = next((each for each in Role if re.fullmatch(each.value, _without_unit(name))), None)
        if role is None:
            unused.append(column)
        elif columns.setdefault(role, column) != column:
            raise refusal(
                "duplicate_ray_column", path=table.path, name=table.name(columns[role]), other=name
            )
    if Role.DELAY not in columns:
        found = shown(", ".join(table.header)) if table.header else "missing"
        raise refusal("no_delay_column", path=table.path, found=found)
    for column in unused:
        _check_unused(table, column)
    return columns


def position_columns(table: Table) -> list[int]:
    names = map(_without_unit, table.header)
    return [column for column, name in enumerate(names) if _POSITION.fullmatch(name)]


def holds_nothing(table: Table, column: int) -> Array:
    return np.array([cell.lower() in _NOT_A_NUMBER for cell in table.texts(column)], bool)


def refuse_cells(table: Table, column: int, is_wrong: Array, remedy: str) -> None:
    """Names the first wrong one, if there is any."""
    if is_wrong.any():
        row = int(np.argmax(is_wrong))
        cell = table.rows[row][column]
        raise refusal(
            "bad_ray_cell",
            path=table.path,
            line=table.lines[row],
            cell=shown(cell) if cell else "nothing",
            name=table.name(column),
            remedy=remedy,
        )


def whole_numbers(table: Table, column: int) -> Array:
    numbers = table.numbers(column)
    is_right = (numbers >= 0) & (numbers < 2**53) & (numbers == np.round(numbers))
    refuse_cells(table, column, ~is_right, "give a whole number, counted from 0 or 1")
    return numbers.astype(np.int64)
