"""What all pictures share."""

import importlib
import io
import os
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..base.errors import refusal
from ..base.overwriting import refuse_to_overwrite
from ..base.text_files import FileName, replacing
from ..base.units import printable
from .plot_data import plotted_data

WIDTH_INCHES = 8.5
_LETTERS_IN_LINE = 60
_KEPT_FORMATS = ("pdf", "svg", "csv")  # A folder of plots has each in all of these.
_PUBLISHERS_FONTS = {"pdf.fonttype": 42}  # Journals refuse Matplotlib's usual Type 3.


class _Plot(Figure):  # type: ignore[misc]
    """A figure that has one more format, CSV, and that a notebook shows without pyplot."""

    _was_shown = False

    def draw(self, renderer: Any) -> None:
        super().draw(renderer)
        self._was_shown = True

    def savefig(self, fname: Any, **options: Any) -> None:
        was_shown = self._was_shown
        is_named = isinstance(fname, str | os.PathLike)
        kind = options.get("format") or (Path(fname).suffix[1:] if is_named else "")
        if kind.lower() != "csv":
            with rc_context(_PUBLISHERS_FONTS if kind.lower() == "pdf" else {}):
                super().savefig(fname, **options)
        elif is_named:
            Path(fname).write_bytes(plotted_data(self))
        else:
            fname.write(plotted_data(self))
        self._was_shown = was_shown  # It was drawn, but only into a file.

    def for_notebook(self) -> "_Plot":
        """In a notebook, it appears at the end of the cell unless the cell has shown it.

        pyplot would show it twice if it is also the cell's value, and keep it until it is closed.
        """
        ipython = sys.modules.get("IPython")
        shell = ipython.get_ipython() if ipython else None
        if shell is None or not hasattr(shell, "kernel"):
            return self

        def show() -> None:
            shell.events.unregister("post_execute", show)
            if not self._was_shown:
                importlib.import_module("IPython.display").display(self)

        self._was_shown = False
        shell.events.register("post_execute", show)
        return self

    def _repr_png_(self) -> bytes:
        self._was_shown = True
        return file_of(self, "png")


def file_of(figure: Any, kind: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind)
    return content.getvalue()


def empty_figure(size: tuple[float, float]) -> Any:
    return _Plot(figsize=size, dpi=100, layout="constrained")


def is_axes(value: object) -> bool:
    return isinstance(value, Axes)


def set_title(axes: Any, *parts: str) -> None:
    """Each part that is not empty gets its lines. A user's text is never read as a formula."""
    lines = [printable(line) for part in parts if part for line in part.split("\n")]
    axes.set_title("\n".join(lines), parse_math=False)


def legend_beside(axes: Any) -> None:
    """It hides nothing there. A lone curve needs none."""
    if len(axes.get_legend_handles_labels()[1]) > 1:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def say_instead(axes: Any, text: str) -> None:
    """Puts words in the place of a plot."""
    lines = textwrap.fill(text, _LETTERS_IN_LINE)
    axes.text(0.5, 0.5, lines, ha="center", va="center", transform=axes.transAxes, parse_math=False)
    axes.set(xticks=[], yticks=[])


def new_figure(title: str = "", size: tuple[float, float] = (WIDTH_INCHES, 4)) -> tuple[Any, Any]:
    figure = empty_figure(size)
    axes = figure.subplots()
    set_title(axes, title)
    return figure, axes


def save_figure(figure: Any, path: FileName) -> None:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in ("png", *_KEPT_FORMATS):
        raise refusal("unknown_picture_format", path=path)
    with replacing(path) as temporary:
        figure.savefig(temporary, format=kind)


def check_plots_are_free(
    names: Iterable[str], folder: Path, force: bool, others: Sequence[FileName | None]
) -> None:
    """The user did not choose the files' names, so only `force` replaces one.

    Nothing replaces the `others`, which are the command's inputs and its other outputs.
    """
    files = [folder / f"{name}.{kind}" for name in names for kind in _KEPT_FORMATS]
    refuse_to_overwrite(files, others)
    named = {Path(each).resolve() for each in others if each}
    for path in files:
        if path.resolve() in named:
            raise refusal("plot_name_taken", path=path)
        if path.exists() and not force:
            raise refusal("plot_exists", path=path)


def save_plots(
    plots: Mapping[str, Any], folder: Path, force: bool, others: Sequence[FileName | None]
) -> None:
    """Saves each figure under its name, with its data."""
    check_plots_are_free(plots, folder, force, others)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refusal("cannot_write", path=folder, reason=error.strerror) from None
    for name, figure in plots.items():
        for kind in _KEPT_FORMATS:
            save_figure(figure, folder / f"{name}.{kind}")
