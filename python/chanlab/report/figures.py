"""What all pictures share."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..base.errors import InputError
from ..base.text_files import FileName, replacing
from ..base.units import printable


def new_figure(title: str = "", size: tuple[float, float] = (8.5, 4)) -> tuple[Any, Any]:
    """The title may be a user's text, and is never read as a formula."""
    figure = Figure(figsize=size, dpi=100, layout="constrained")
    axes = figure.subplots()
    axes.set_title("\n".join(map(printable, title.split("\n"))), parse_math=False)
    return figure, axes


def save_figure(figure: Any, path: FileName) -> None:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in ("png", "svg", "pdf"):
        raise InputError(f"cannot draw {path}; name a .png, .svg or .pdf file")
    with replacing(path) as temporary:
        figure.savefig(temporary, format=kind)
