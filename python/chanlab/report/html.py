"""Self-contained pages. All text is escaped here."""

import base64
import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from ..base.notices import FrontEnd, Notice
from .figures import file_of

_STYLE = """
body { font: 15px/1.4 system-ui, sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em; }
img { max-width: 100%; }
table { border-collapse: collapse; }
td, th { padding: 0.15em 1.2em 0.15em 0; text-align: left; white-space: pre-wrap; }
td { vertical-align: top; }
td:not(:last-child) { white-space: pre; }
th { border-bottom: 1px solid #888; }
.note { color: #555; }
.warning { border-left: 4px solid #d80; padding-left: 0.6em; }
"""


class Page:
    """Its pictures are drawn only when its text is asked for."""

    def __init__(self, title: str, warnings: Iterable[Notice], front_end: FrontEnd) -> None:
        self._title, self._front_end = escape(title), front_end
        self._parts: list[str | tuple[str, Any]] = []  # markup, or a figure with its heading
        self.plots: dict[str, Any] = {}  # by a name that suits a file
        self.add_warnings(warnings)

    def add_warnings(self, warnings: Iterable[Notice]) -> None:
        for each in warnings:
            self._parts.append(f'<p class="warning">{escape(each.worded(self._front_end))}</p>')

    def add_heading(self, heading: str) -> None:
        self._parts.append(f"<h2>{escape(heading)}</h2>")

    def add_note(self, text: str) -> None:
        self._parts.append(f'<p class="note">{escape(text)}</p>')

    def add_table(
        self, heading: str, rows: Sequence[Sequence[str]], has_header: bool = False
    ) -> None:
        self.add_heading(heading)
        self._parts.append("<table>")
        for index, row in enumerate(rows):
            tag = "th" if has_header and index == 0 else "td"
            self._parts.append(
                f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"
            )
        self._parts.append("</table>")

    def add_figure(self, heading: str, figure: Any) -> None:
        self.add_heading(heading)
        self._parts.append((heading, figure))
        name = "-".join(re.findall("[a-z0-9]+", heading.lower()))
        self.plots[f"{name}-{len(self.plots)}" if name in self.plots else name] = figure

    def text(self) -> str:
        head = f'<meta charset="utf-8"><title>{self._title}</title><style>{_STYLE}</style>'
        parts = [each if isinstance(each, str) else _image(*each) for each in self._parts]
        page = "\n".join(
            [f'<!DOCTYPE html><html lang="en">{head}<h1>{self._title}</h1>', *parts, ""]
        )
        return page.encode(errors="replace").decode()


def _image(heading: str, figure: Any) -> str:
    content = base64.b64encode(file_of(figure, "png")).decode()
    return f'<img alt="{escape(heading)}" src="data:image/png;base64,{content}">'
