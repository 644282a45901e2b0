"""Self-contained pages. All text is escaped here."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from ..base.notices import FrontEnd, Notice

_STYLE = """
body { font: 15px/1.4 system-ui, sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em; }
img { max-width: 100%; }
table { border-collapse: collapse; }
td, th { padding: 0.15em 1.2em 0.15em 0; text-align: left; white-space: pre-wrap; }
th { border-bottom: 1px solid #888; }
.warning { border-left: 4px solid #d80; padding-left: 0.6em; }
"""


class Page:
    def __init__(self, title: str, warnings: Iterable[Notice], front_end: FrontEnd) -> None:
        self._title = escape(title)
        self._parts = [
            f'<p class="warning">{escape(each.worded(front_end))}</p>' for each in warnings
        ]

    def add_table(
        self, heading: str, rows: Sequence[Sequence[str]], has_header: bool = False
    ) -> None:
        self._parts.append(f"<h2>{escape(heading)}</h2><table>")
        for index, row in enumerate(rows):
            tag = "th" if has_header and index == 0 else "td"
            self._parts.append(
                f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"
            )
        self._parts.append("</table>")

    def add_figure(self, heading: str, figure: Any) -> None:
        image = io.BytesIO()
        figure.savefig(image, format="png")
        source = f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"
        self._parts.append(
            f'<h2>{escape(heading)}</h2><img alt="{escape(heading)}" src="{source}">'
        )

    def text(self) -> str:
        head = f'<meta charset="utf-8"><title>{self._title}</title><style>{_STYLE}</style>'
        page = "\n".join(
            [f'<!DOCTYPE html><html lang="en">{head}<h1>{self._title}</h1>', *self._parts, ""]
        )
        return page.encode(errors="replace").decode()
