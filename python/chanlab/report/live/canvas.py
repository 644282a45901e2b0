"""The area that holds the panels: it draws what has changed, and follows the mouse."""

import time
from typing import Any

from PyQt5 import QtCore  # before pyqtgraph, which takes whichever Qt is loaded

from . import style
from .feed import Feed, Frame, Lock
from .layouts import CodeLayout, Layout, ToneLayout
from .link_curves import LinkCurves
from .sketch import Sketch

import pyqtgraph as pg  # isort: skip


def _newest(items: tuple[Any, ...]) -> Any:
    return items[-1] if items else None


class Canvas(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    pointer_moved = QtCore.pyqtSignal()
    zoomed = QtCore.pyqtSignal()

    def __init__(self, feed: Feed, interval_s: float) -> None:
        super().__init__()
        self._feed, self._curves = feed, LinkCurves(feed, 0)
        self._drawn: Frame | None = None
        self._pointer: Any = None
        self.paint_s = 0.0  # the processor time that the last painting took
        kind = ToneLayout if feed.is_cw else CodeLayout
        self.panels: Layout = kind(feed, interval_s)
        self._all = [panel for row in self.panels.rows for panel in row]
        self.setBackground(style.BACKGROUND)
        self.ci.setContentsMargins(0, 0, 10, 0)
        self.ci.layout.setVerticalSpacing(2)
        self.ci.layout.setHorizontalSpacing(10)
        for row, panels in enumerate(self.panels.rows):
            self.ci.layout.setRowPreferredHeight(row, 0)
            self.ci.layout.setRowStretchFactor(row, 1)
            for column, panel in enumerate(panels):
                self.addItem(panel.plot, row, column)
                panel.box.sigRangeChangedManually.connect(self._follow_zoom)
        for column, width in enumerate(self.panels.column_widths):
            self.ci.layout.setColumnPreferredWidth(column, 0)
            self.ci.layout.setColumnStretchFactor(column, width)

    def draw(self, frame: Frame, link: int) -> None:
        before, self._drawn = self._drawn, frame
        if link != self._curves.index:
            before, self._curves = None, LinkCurves(self._feed, link)
        has_new_figures = (
            before is None
            or frame.sounding is not before.sounding
            or frame.lock is not before.lock
            or _newest(frame.trend) is not _newest(before.trend)
        )
        if has_new_figures:
            self._curves.measure_by(frame.sounding)
            self.panels.draw_averages(frame, self._curves)
            self.panels.draw_trend(frame, self._curves)
        if has_new_figures or (before and _newest(frame.rows) is not _newest(before.rows)):
            self.panels.draw_latest(frame, self._curves)
        if before is None or frame.lock is not before.lock:
            for panel in self._all:
                panel.mark_old(frame.lock is Lock.LOST)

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
        if moved in self.panels.zoom_together:
            for panel in self.panels.zoom_together:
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
        self.paint_s = time.thread_time() - began
