"""What all pictures share."""

import io
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..base.errors import refusal
from ..base.text_files import FileName, replacing
from ..base.units import printable


class _NotebookFigure(Figure):  # type: ignore[misc]
    """A notebook shows it even if pyplot has not been set up."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def empty_figure(size: tuple[float, float]) -> Any:
    return _NotebookFigure(figsize=size, dpi=100, layout="constrained")


def set_title(axes: Any, title: str) -> None:
    """The title may be a user's text, and is never read as a formula."""
    axes.set_title("\n".join(map(printable, title.split("\n"))), parse_math=False)


def new_figure(title: str = "", size: tuple[float, float] = (8.5, 4)) -> tuple[Any, Any]:
    figure = empty_figure(size)
    axes = figure.subplots()
    set_title(axes, title)
    return figure, axes


def save_figure(figure: Any, path: FileName) -> None:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in ("png", "svg", "pdf"):
        raise refusal("unknown_picture_format", path=path)
    with replacing(path) as temporary:
        figure.savefig(temporary, format=kind)
