"""Tables of text, as people and spreadsheets save them."""

import contextlib
import csv
import io
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, refusal, unknown
from ..base.notices import Notice
from ..base.text_files import FileName, read_text
from ..base.units import shown
from .roles import Role
from .unit_names import LENGTH, Dimension, Unit, is_unit, may_be_in, unit_in

_MOST_BYTES = 256 << 20
_MOST_ROWS_ABOVE = 300  # the first row of numbers
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?) *([a-zμ%°/]*)")
_PLAIN = re.compile(r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
_SUMMARY = re.compile(r"(?i)(grand )?total|sum|mean|average|median")
_DATE_THEN_TIME = re.compile(r"(?<=\d{4}[-/]\d\d[-/]\d\d) (?=\d\d:\d\d)")
_NO_READING = re.compile(r"(?i)\bno (?=(reading|data|service|coverage|signal)\s*?$)", re.M)


def _clean(cell: str) -> str:
    if _PLAIN.fullmatch(cell):
        return cell
    text = (
        unicodedata.normalize("NFKC", cell)
        .replace("−", "-")
        .replace("–", "-")
        .replace("\ufeff", "")
    )
    return text.strip().removeprefix("=").strip("\"' ")


def _parts(cell: str) -> re.Match[str] | None:
    """Returns a cell's digits and its unit."""
    found = _NUMBER.fullmatch(re.sub(r"^\((.*)\)$|^([\d.,]+)-$", r"-\1\2", cell.lower()))
    return found if found and (not found[2] or is_unit(found[2])) else None


def _are_plain(cells: list[str]) -> bool:
    """Tells whether cells are as programs write numbers: with no units, and no point that may be a
    thousands mark.
    """
    with_points = [cell for cell in cells if "." in cell]
    are_doubtful = bool(with_points) and all(map(_GROUPED["."].fullmatch, with_points))
    return not are_doubtful and all(map(_PLAIN.fullmatch, cells))


def _is_numeric(cell: str) -> bool:
    return bool(_parts(cell) or re.fullmatch(r"\(?[-+\d.e ]+[ij]\)?", cell.lower()))


@dataclass
class Table:
    path: FileName
    header: list[str]  # empty if there is none
    rows: list[list[str]]
    lines: list[int]
    separator: str
    warnings: list[Notice] = field(default_factory=list)
    units_read: dict[int, str] = field(default_factory=dict)  # by column

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def name(self, column: int) -> str:
        return (
            self.header[column] if self.header and self.header[column] else f"column {column + 1}"
        )

    def matching(self, role: Role | str, dimension: Dimension | None = None) -> list[int]:
        """Returns the columns of a role or a pattern, but for those in a unit of another kind."""
        pattern = role.value.part if isinstance(role, Role) else role
        return [
            index
            for index, name in enumerate(self.header)
            if re.search(pattern, name, re.I) and (not dimension or may_be_in(name, dimension))
        ]

    def find_distance(self) -> int | None:
        column = self.find(Role.DISTANCE, LENGTH)
        if column is not None and re.search(r"(?i)\b(10.?)?log(10)?(\b|_)", self.name(column)):
            raise refusal("logarithmic_distance", path=self.path, name=self.name(column))
        return column

    def find(self, role: Role | str, dimension: Dimension | None = None) -> int | None:
        """Returns the one column that is `matching`, if any."""
        found = self.matching(role, dimension)
        if len(found) > 1:
            raise refusal(
                "columns_unclear", path=self.path, found=" and ".join(map(self.name, found))
            )
        return found[0] if found else None

    def column(self, wanted: str) -> int:
        """Finds a column by name, by a part of one, or by number from 1."""
        wanted = _clean(wanted)
        found = self.find(f"^{re.escape(wanted)}$")
        if found is None and wanted.isdecimal():
            if not 1 <= int(wanted) <= self.width:
                raise refusal("no_such_column", path=self.path, wanted=wanted, width=self.width)
            return int(wanted) - 1
        found = self.find(re.escape(wanted)) if found is None else found
        if found is None:
            raise unknown("column", wanted, [*filter(None, self.header), f"1 to {self.width}"])
        return found

    def texts(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def columns_with_digits(self) -> list[int]:
        return [
            column
            for column in range(self.width)
            if any(re.search(r"\d", cell) for cell in self.texts(column))
        ]

    def _decimal_mark(self, column: int) -> str:
        """A column's own cells decide, then the rest. 1,234 alone decides nothing."""
        for cells in (self.texts(column), [cell for row in self.rows[:2000] for cell in row]):
            digits = [found[1].strip() for cell in cells if (found := _parts(cell))]
            marks = {
                max(".,", key=each.rfind)
                for each in digits
                if re.search("[.,]", each)
                and not any(grouped.fullmatch(each) for grouped in _GROUPED.values())
            }
            if len(marks) == 1:
                return marks.pop()
            if marks:
                raise refusal("mixed_decimal_marks", path=self.path)
        cells = self.texts(column)
        grouped = {mark: list(filter(_GROUPED[mark].fullmatch, cells)) for mark in ".,"}
        if self.separator != ";":
            doubtful = grouped[","]
        else:  # where decimal commas are usual, 1.000 may well follow 900
            doubtful = grouped["."] * any(re.fullmatch(r"[-+]?\d{3}", cell) for cell in cells)
        if doubtful:
            raise refusal("decimal_mark_unclear", path=self.path, doubtful=doubtful[0])
        return "," if grouped[","] else "."

    def numbers(self, column: int) -> Array:
        """Returns a column's numbers, with NaN where a cell holds none."""
        if _are_plain(cells := self.texts(column)):  # this only saves time
            plain = np.array([float(cell) for cell in cells])
            return np.where(np.isfinite(plain), plain, np.nan)
        mark = self._decimal_mark(column)
        grouping, values = "," if mark == "." else ".", []
        for cell, line in zip(self.texts(column), self.lines, strict=True):
            digits = re.sub("[' ]", "", found[1]) if (found := _parts(cell)) else "nan"
            whole, _, _ = digits.partition(mark)
            try:
                if grouping in digits and not _GROUPED[grouping].fullmatch(whole):
                    raise ValueError
                values.append(float(digits.replace(grouping, "").replace(mark, ".")))
            except ValueError:
                raise refusal("bad_cell", path=self.path, line=line, cell=cell) from None
        return np.array([value if math.isfinite(value) else math.nan for value in values])

    def unit(self, column: int, dimension: Dimension) -> Unit | None:
        """Returns the unit of a column's name, or else of its first cell that has one."""
        try:
            named = unit_in(self.name(column), dimension)
        except InputError as error:
            raise refusal("bad_column", path=self.path, error=error) from None
        return named or next(filter(None, self._cell_units(column, dimension)), None)

    def _cell_units(self, column: int, dimension: Dimension) -> list[Unit | None]:
        if _are_plain(self.texts(column)):
            return [None] * len(self.rows)
        texts = [found[2] if (found := _parts(cell)) else "" for cell in self.texts(column)]
        units = {text: dimension.named(text) for text in dict.fromkeys(texts)}
        if wrong := [text for text, unit in units.items() if text and not unit]:
            raise dimension.refusal(
                f"{self.path}: line {self.lines[texts.index(wrong[0])]}", wrong[0]
            )
        return [units[text] for text in texts]

    def converted(self, column: int, dimension: Dimension, unit: Unit) -> Array:
        """Returns a column's numbers in the dimension's first unit.

        `unit` is for the cells that have none of their own.
        """
        numbers = self.numbers(column)
        units = [own or unit for own in self._cell_units(column, dimension)]
        for each in set(units):
            rows = np.array([own == each for own in units])
            numbers[rows] = each.convert(numbers[rows])
        self.units_read[column] = " and ".join(dict.fromkeys(each.symbol for each in units))
        return numbers

    def quantities(self, column: int, dimension: Dimension, given: str | None = None) -> Array:
        """Converts a column as `converted` does.

        The user's `given` unit wins, and without any, a warning says so.
        """
        name, unit = shown(self.name(column)), dimension.named(given or "")
        if unit is None:
            if (unit := self.unit(column, dimension)) is None:
                unit = dimension.base
                self.warnings.append(
                    Notice("unit_assumed_of_column", name=name, symbol=unit.symbol)
                )
        else:
            with contextlib.suppress(InputError):  # the user has said what an unknown one means
                if (own := unit_in(self.name(column), dimension)) and own != unit:
                    self.warnings.append(
                        Notice("unit_replaced", name=name, given=given, symbol=own.symbol)
                    )
        return self.converted(column, dimension, unit)

    def metres(self, column: int, given: str | None = None) -> Array:
        return self.quantities(column, LENGTH, given)

    def warn_of_mixed_sets(self, used: Iterable[int | None]) -> None:
        """Warns of other columns whose names and values say that the rows are of several
        measurements.
        """
        for column in sorted(set(self.matching(Role.MEASUREMENT_SET)) - set(used)):
            if 1 < (count := len(set(filter(None, self.texts(column))))) < len(self.rows):
                self.warnings.append(Notice("groups_pooled", name=self.name(column), count=count))

    def transposed(self) -> "Table":
        """Transposes a table that has a name at the start of each row."""
        names, *rows = map(list, zip(*self.rows, strict=True))
        rows = [row for row in rows if any(row)]
        lines = [self.lines[0]] * len(rows)
        return Table(self.path, names, rows, lines, self.separator, self.warnings)

    def columns_read(self) -> list[dict[str, str]]:
        return [{"name": self.name(at), "unit": unit} for at, unit in self.units_read.items()]

    def skip(self, usable: Array, reason: str | Notice) -> None:
        if lines := [line for line, kept in zip(self.lines, usable, strict=True) if not kept]:
            listed = ", ".join(map(str, lines[:8])) + ("…" if len(lines) > 8 else "")
            self.warnings.append(
                Notice("rows_left_out", count=len(lines), reason=reason, listed=listed)
            )


def _split(text: str, separator: str) -> list[tuple[int, list[str]]]:
    if separator == " ":
        text = _NO_READING.sub("no-", _DATE_THEN_TIME.sub("T", text))
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text).replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = [(reader.line_num, [_clean(cell) for cell in row]) for row in reader]
    return [(line, row) for line, row in rows if any(row)]


def _holds_several(cell: str) -> bool:
    is_complex = re.fullmatch(r"[-+\d.e]+ [-+] [-+\d.e]+[ij]", cell.lower())  # as MATLAB prints it
    return not is_complex and bool(re.search(r"[;\t|]|\d,[^\d]|,.*,|\d +[-\d]", cell))


def _score(rows: list[tuple[int, list[str]]]) -> float:
    """Scores high if rows are equally wide and their cells are numbers."""
    numeric = [row for _, row in rows if any(map(_is_numeric, row))]
    if not numeric:
        return 0
    width, even = Counter(map(len, numeric)).most_common(1)[0]
    cells = [cell for row in numeric for cell in row if cell]
    unsplit = sum(map(_holds_several, cells)) / len(cells)
    return (even + len(numeric)) / len(rows) * (1 - unsplit) * (1 if width > 1 else 0.5)


def _header_alone(path: FileName, text: str) -> Table:
    last_line = text.strip().rpartition("\n")[2]
    separator = next((each for each in "\t;|," if each in last_line), " ")
    rows = _split(text, separator)
    names = [name.lstrip("#% ") for name in rows[-1][1]] if rows else []
    return Table(path, names, [], [], separator)


def _words_alone(path: FileName, text: str) -> Table:
    table = _header_alone(path, text.strip().partition("\n")[0])
    width = len(table.header)
    for line, row in _split(text, table.separator)[1:]:
        table.rows.append((row + [""] * width)[:width])
        table.lines.append(line)
    if not table.rows:
        raise refusal("no_rows", path=path)
    return table


def read_table(path: FileName, may_be_empty: bool = False, may_be_words: bool = False) -> Table:
    """With `may_be_empty`, text without numbers is a header with no rows.

    With `may_be_words`, it is a header and rows of words.
    """
    text = read_text(path, _MOST_BYTES)
    if text.startswith(("PK\3\4", "ÐÏ")) or "\0" in text:
        raise refusal("not_a_text_file", path=path)
    try:
        start = "\n".join(text.split("\n", 300)[:300])
        start = _DATE_THEN_TIME.sub("T", start)  # that space parts no columns
        separator = max("\t;|, ", key=lambda each: _score(_split(start, each)))
        rows = _split(text, separator)
    except csv.Error as error:
        raise refusal("bad_quotes", path=path, error=error) from None
    first = _first_of_the_data([row for _, row in rows[:_MOST_ROWS_ABOVE]])
    if first is None and may_be_empty and len(rows) < _MOST_ROWS_ABOVE:
        return _header_alone(path, text)
    if first is None and may_be_words and len(rows) > 1:
        return _words_alone(path, text)
    if first is None:
        raise refusal("no_rows", path=path)
    body = [(line, row) for line, row in rows[first:] if not _is_comment(row)]
    width = max(len(row) for _, row in body if any(map(_is_numeric, row)))
    cells = [(row + [""] * width)[:width] for _, row in body]
    above = [row for _, row in rows[:first] if separator != " " or len(row) == width]
    table = Table(path, _header(above, cells), cells, [line for line, _ in body], separator)
    kept = np.array([not _SUMMARY.fullmatch(row[0]) for row in cells])
    if kept.any():
        table.skip(kept, "of totals")
        table.rows, table.lines = list(compress(cells, kept)), list(compress(table.lines, kept))
    return table


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith(("%", "#", "```")) and not re.fullmatch(r"#[A-Z/0]+[!?A]", row[0])


def _first_of_the_data(rows: list[list[str]]) -> int | None:
    """Finds the first row that is as numeric as most, has only numbers and blanks, or follows
    names.
    """
    counts = [0 if _is_comment(row) else sum(map(_is_numeric, row)) for row in rows]
    usual = Counter(filter(None, counts)).most_common(1)
    may_be_data = [
        count or all(cell.lower() in ("", "nan") for cell in row)
        for row, count in zip(rows, counts, strict=True)
    ]
    for index, (row, count) in enumerate(zip(rows, counts, strict=True)):
        if count and (count >= usual[0][0] or count == sum(map(bool, row)) < len(row)):
            start = index
            while start and may_be_data[start - 1] and len(rows[start - 1]) == len(row):
                start -= 1
            above = rows[start - 1] if start else []
            return start if len(above) == len(row) and all(above) else index
    return None


def _header(above: list[list[str]], cells: list[list[str]]) -> list[str]:
    """Returns the last row of names, with any row of units beneath it."""
    width, filled = len(cells[0]), sum(map(any, zip(*cells, strict=True)))
    units = []
    if len(above) > 1 and _are_units(above[-1], above[-2]):
        units = [[f"({each})" if re.match(r"[^-:(\[]", each) else each for each in above.pop()]]
    names = [row for row in above if sum(map(bool, row)) >= min(2, filled)][-1:]
    parts = zip(*((row + [""] * width)[:width] for row in names + units), strict=True)
    return [" ".join(part).lstrip("#% ").strip("- ") for part in parts]


def _are_units(row: list[str], above: list[str]) -> bool:
    """Under a full row of names, some may be unknown ones, so that they can be refused."""
    cells = [cell for cell in row if not re.fullmatch("[-:]*", cell)]
    known = sum(is_unit(cell.strip("[]()")) for cell in cells)
    is_under_names = len(above) == len(row) and all(above) and not any(map(_is_numeric, above))
    are_words = all(" " not in cell for cell in cells)
    return known == len(cells) or (is_under_names and are_words and 2 * known >= len(cells))
