"""An area that holds panels in rows, and follows the mouse over them."""

import time
from collections.abc import Sequence
from typing import Any

from PyQt5 import QtCore  # before pyqtgraph, which takes whichever Qt is loaded

from . import style
from .panel import Panel
from .sketch import Sketch

import pyqtgraph as pg  # isort: skip


class PlotArea(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    pointer_moved = QtCore.pyqtSignal()
    zoomed = QtCore.pyqtSignal()

    def __init__(
        self,
        rows: Sequence[Sequence[Panel]],
        column_widths: Sequence[int],
        zoom_together: Sequence[Panel] = (),
    ) -> None:
        """The last panel of a short row takes the columns that are left."""
        super().__init__()
        self._pointer: Any = None
        self._paint_s = 0.0
        self._all, self._zoom_together = [panel for row in rows for panel in row], zoom_together
        self.setBackground(style.BACKGROUND)
        self.ci.setContentsMargins(0, 0, 10, 0)
        self.ci.layout.setVerticalSpacing(2)
        self.ci.layout.setHorizontalSpacing(10)
        for row, panels in enumerate(rows):
            self.ci.layout.setRowPreferredHeight(row, 0)
            self.ci.layout.setRowStretchFactor(row, 1)
            for column, panel in enumerate(panels):
                columns = len(column_widths) - column if panel is panels[-1] else 1
                self.addItem(panel.plot, row, column, colspan=columns)
                panel.box.sigRangeChangedManually.connect(self._follow_zoom)
        for column, width in enumerate(column_widths):
            self.ci.layout.setColumnPreferredWidth(column, 0)
            self.ci.layout.setColumnStretchFactor(column, width)

    def sketches(self) -> list[Sketch]:
        return [panel.sketch() for panel in self._all]

    def read_pointer(self) -> str:
        """Puts the cursor under the pointer, and tells what is there."""
        text = ""
        for panel in self._all:
            if self._pointer is not None and panel.box.sceneBoundingRect().contains(self._pointer):
                place = panel.box.mapSceneToView(self._pointer)
                panel.show_cursor((place.x(), place.y()))
                text = panel.describe(place.x(), place.y())
            else:
                panel.show_cursor(None)
        return text

    def _follow_zoom(self) -> None:
        moved = next(panel for panel in self._all if panel.box is self.sender())
        moved.is_zoomed = True
        if moved in self._zoom_together:
            for panel in self._zoom_together:
                panel.is_zoomed = True
                panel.box.setXRange(*moved.box.viewRange()[0], padding=0)
        self.zoomed.emit()

    def unzoom(self) -> None:
        for panel in self._all:
            panel.unzoom()

    def mouseMoveEvent(self, event: Any) -> None:
        super().mouseMoveEvent(event)
        self._pointer = self.mapToScene(event.pos())
        self.pointer_moved.emit()

    def leaveEvent(self, event: Any) -> None:
        super().leaveEvent(event)
        self._pointer = None
        self.pointer_moved.emit()

    def paintEvent(self, event: Any) -> None:
        began = time.thread_time()
        super().paintEvent(event)
        self._paint_s += time.thread_time() - began

    def take_paint_s(self) -> float:
        """Returns the processor time that painting has taken since the last call."""
        taken_s, self._paint_s = self._paint_s, 0.0
        return taken_s
