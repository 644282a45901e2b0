"""A line in a plot, which costs no more to draw than the plot has pixels."""

from typing import Any

import numpy as np

from ...base.arrays import Array


class Curve:
    """A line through points in order. Where many share a pixel, their extremes are drawn."""

    def __init__(self, box: Any, item: Any) -> None:
        self._box, self._item = box, item
        box.addItem(self._item)
        self.clear()
        box.sigXRangeChanged.connect(self._paint)
        box.sigResized.connect(self._paint)

    def draw(self, x: Array, y: Array, joins_next: Array | None = None) -> None:
        """By default each point joins the next, unless one of them is NaN."""
        self.x, self.y, self.joins_next = x, y, joins_next
        self._paint()

    def clear(self) -> None:
        self.draw(np.zeros(0), np.zeros(0))

    def index_at(self, x: float) -> int | None:
        """Returns the index of the nearest point, or None if x lies beyond the curve."""
        if not len(self.x) or not self.x[0] <= x <= self.x[-1]:
            return None
        return int(np.abs(self.x - x).argmin())

    def _extremes(self) -> tuple[Array, Array]:
        first, end = np.searchsorted(self.x, self._box.viewRange()[0])
        x, y = (each[max(first - 1, 0) : end + 1] for each in (self.x, self.y))
        starts = np.arange(0, len(x), max(1, len(x) // max(1, int(self._box.width()))))
        if len(starts) == len(x):
            return x, y
        extremes = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
        return np.repeat(x[starts], 2), np.ravel(extremes, order="F")

    def _paint(self) -> None:
        x, y, joins_next = self.x, self.y, self.joins_next
        if joins_next is None:
            x, y = self._extremes()
            joins_next = np.isfinite(y) & np.isfinite(np.roll(y, -1))
        self._item.setData(x, np.nan_to_num(y), connect=joins_next)
        self._item.setVisible(bool(joins_next[:-1].any()))  # pyqtgraph fails to paint no segment
