"""The display's plots. It draws only what has changed."""

from typing import Any

from .feed import Feed, Frame, Lock
from .layouts import CodeLayout, Layout, ToneLayout
from .link_curves import LinkCurves
from .plot_area import PlotArea


def _newest(items: tuple[Any, ...]) -> Any:
    return items[-1] if items else None


class Canvas(PlotArea):
    def __init__(self, feed: Feed, interval_s: float) -> None:
        panels: Layout = (ToneLayout if feed.is_cw else CodeLayout)(feed, interval_s)
        super().__init__(panels.rows, panels.column_widths, panels.zoom_together)
        self.panels, self._feed, self._curves = panels, feed, LinkCurves(feed, 0)
        self._drawn: Frame | None = None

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
