"""What all pictures share."""

from typing import Any

from matplotlib.figure import Figure


def new_figure(title: str = "", size: tuple[float, float] = (8.5, 4)) -> tuple[Any, Any]:
    """The title may be a user's text, and is never read as a formula."""
    figure = Figure(figsize=size, dpi=100, layout="constrained")
    axes = figure.subplots()
    printable = "".join(each if each.isprintable() or each == "\n" else "?" for each in title)
    axes.set_title(printable, parse_math=False)
    return figure, axes
