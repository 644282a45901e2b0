"""The numbers in a plot, read back from what was drawn, so that the two cannot differ.

The table has a row for each point, and a column for each axis, headed by its label and unit.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.collections import PathCollection

from ..base.arrays import Array
from ..tables.csv_output import csv_bytes

DECORATION = "_decoration"  # An artist with this label only repeats another's numbers.
_DIGITS = 9  # These give a longitude to a tenth of a metre.
_COLOUR_DIGITS = 5  # A map has many cells, and its levels are good to no more.

_Columns = dict[str, list[float | None]]  # by their headings
_Series = tuple[str, _Columns]  # with its name


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _cells(values: Any, digits: int = _DIGITS) -> list[float | None]:
    """What was not measured is an empty cell."""
    numbers = np.where(getattr(values, "mask", False), np.nan, values).ravel().tolist()
    return [float(f"{each:.{digits}g}") if math.isfinite(each) else None for each in numbers]


def _headings(axes: Any) -> tuple[str, str]:
    """Of the panels that share an axis, only one may have its label."""
    across = [each.get_xlabel() for each in (axes, *axes.get_shared_x_axes().get_siblings(axes))]
    up = [each.get_ylabel() for each in (axes, *axes.get_shared_y_axes().get_siblings(axes))]
    return _one_line(next(filter(None, across), "x")), _one_line(next(filter(None, up), "y"))


def _places(axes: Any, points: Any, transform: Any = None) -> _Columns:
    """A line or a band right across the plot has only one coordinate."""
    x, y = _headings(axes)
    if transform is axes.get_yaxis_transform():
        return {y: _cells(np.unique(points[:, 1]))}
    if transform is axes.get_xaxis_transform():
        return {x: _cells(np.unique(points[:, 0]))}
    return {x: _cells(points[:, 0]), y: _cells(points[:, 1])}


def _colours(artist: Any) -> _Columns:
    if artist.get_array() is None:
        return {}
    heading = artist.colorbar.ax.get_ylabel() if artist.colorbar else "Colour"
    return {_one_line(heading): _cells(artist.get_array(), _COLOUR_DIGITS)}


def _edges(axes: Any, name: str, corners: Array, transform: Any) -> Iterator[_Series]:
    """Gives a band or a set of bars as its least and its greatest y at each x."""
    corners = corners[np.isfinite(corners).all(axis=1)]
    if len(_places(axes, corners, transform)) == 1:
        yield name, _places(axes, corners, transform)
        return
    corners = corners[np.lexsort(corners.T[::-1])]
    _, firsts, counts = np.unique(corners[:, 0], return_index=True, return_counts=True)
    yield f"{name}, lower end", _places(axes, corners[firsts])
    yield f"{name}, upper end", _places(axes, corners[firsts + counts - 1])


def _cell_centres(image: Any) -> Array:
    left, right, bottom, top = image.get_extent()
    rows, columns = image.get_array().shape
    x = np.linspace(left, right, 2 * columns + 1)[1::2]
    y = np.linspace(bottom, top, 2 * rows + 1)[1::2]
    grids = np.meshgrid(x, y if image.origin == "lower" else y[::-1])
    return np.column_stack([grid.ravel() for grid in grids])


def _series_of(axes: Any) -> Iterator[_Series]:
    owners = {part: whole for whole in axes.containers for part in whole.get_children()}
    caps = {cap for whole in axes.containers for cap in getattr(whole, "lines", [(), ()])[1]}
    for number, artist in enumerate([*axes.images, *axes.lines, *axes.collections, *axes.patches]):
        label = str(owners.get(artist, artist).get_label() or "_")
        if label == DECORATION or artist in caps:
            continue
        name = f"series {number + 1}" if label.startswith("_") else _one_line(label)
        if artist in axes.images:
            yield name, _places(axes, _cell_centres(artist)) | _colours(artist)
        elif artist in axes.lines:
            yield name, _places(axes, artist.get_xydata(), artist.get_transform())
        elif isinstance(artist, PathCollection):
            yield name, _places(axes, artist.get_offsets()) | _colours(artist)
        elif artist in axes.patches:
            corners = artist.get_patch_transform().transform(artist.get_path().vertices)
            yield from _edges(axes, name, corners, artist.get_data_transform())
        elif paths := artist.get_paths():
            corners = np.concatenate([path.vertices for path in paths])
            yield from _edges(axes, name, corners, artist.get_transform())


def plotted_data(figure: Any) -> bytes:
    """Returns the CSV file of a Matplotlib figure."""
    panels = [each for each in figure.axes if each.get_label() != "<colorbar>"]
    series = [
        (
            {"Panel": _one_line(axes.get_label() or axes.get_title()) or number, "Series": name},
            cells,
        )
        for number, axes in enumerate(panels, 1)
        for name, cells in _series_of(axes)
    ]
    names = ["Panel", "Series"] if len(panels) > 1 else ["Series"]
    headings = dict.fromkeys(heading for _, cells in series for heading in cells)
    rows = (
        named | dict(zip(cells, point, strict=True))
        for named, cells in series
        for point in zip(*cells.values(), strict=True)
    )
    return csv_bytes([*names, *headings], rows)
