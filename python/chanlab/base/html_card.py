"""What a notebook shows of an object: a title, some tables and warnings. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

from .units import printable

_MOST_ROWS = 30
_CELL = 'style="text-align: left; white-space: pre-wrap"'
_WARNING = 'style="border-left: 4px solid #d80; padding-left: 0.6em"'
# Without these, a notebook reads the text between two dollar signs as a formula.
_NO_FORMULAS = 'class="tex2jax_ignore mathjax_ignore"'


def _text(text: object) -> str:
    return escape(printable(str(text)))


def _row(cells: Sequence[str], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag} {_CELL}>{_text(cell)}</{tag}>' for cell in cells)}</tr>"


class Card:
    def __init__(self, title: str) -> None:
        self._parts = [f"<p><strong>{_text(title)}</strong></p>"]

    def add_note(self, text: str) -> None:
        self._parts.append(f"<p>{_text(text)}</p>")

    def add_warnings(self, warnings: Iterable[object]) -> None:
        self._parts += [f"<p {_WARNING}>{_text(each)}</p>" for each in warnings]

    def add_table(self, rows: Sequence[Sequence[str]], header: Sequence[str] = ()) -> None:
        """A table with a header is a list, of which only the start is shown if it is long."""
        kept = rows[:_MOST_ROWS] if header else rows
        head = f"<thead>{_row(header, 'th')}</thead>" if header else ""
        body = "".join(_row(cells, "td") for cells in kept)
        self._parts.append(f'<table style="margin-left: 0">{head}<tbody>{body}</tbody></table>')
        if len(kept) < len(rows):
            self.add_note(f"These are the first {len(kept)} of {len(rows):,}.")

    def html(self) -> str:
        return f"<div {_NO_FORMULAS}>{''.join(self._parts)}</div>"
