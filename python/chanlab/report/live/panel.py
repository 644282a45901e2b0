"""One plot of the display: its axes, its cursor, and a note in place of what it cannot show."""

from typing import Any, NamedTuple

import numpy as np
from PyQt5 import QtCore, QtGui, QtWidgets  # before pyqtgraph, which takes whichever Qt is loaded

from ...base.arrays import Array
from ...base.units import prefix_for
from . import style
from .curve import Curve
from .link_curves import TOO_WEAK
from .sketch import Sketch, Trace
from .status import decibels, rounded

import pyqtgraph as pg  # isort: skip

Range = tuple[float, float]
DASHED = QtCore.Qt.PenStyle.DashLine
DOTTED = QtCore.Qt.PenStyle.DotLine
_TICK_ROOM_LINES = {"left": 1.7, "right": 1.7, "bottom": 2.8}


class Axis(NamedTuple):
    name: str
    unit: str
    resolution: float  # of the cursor's read-out, in the SI unit
    scale: float = 1.0  # SI units in one of `unit`

    @classmethod
    def with_prefix(cls, name: str, unit: str, resolution: float, typical: float) -> "Axis":
        scale, prefix = prefix_for(typical)
        return cls(name, prefix + unit, resolution, scale)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})"

    def text(self, plotted: float) -> str:
        return f"{rounded(plotted, self.resolution / self.scale)} {self.unit}"


GAIN = Axis("Gain", "dB", 0.1)
POWER = Axis("Power", "dB", 0.1)


def steady(current: Range | None, wanted: Range, slack: float) -> Range:
    """Returns the current range while it is near enough, so that the axes do not jitter."""
    if current is not None and np.abs(np.subtract(current, wanted)).max() <= slack:
        return current
    return wanted


def level_text(level_db: float) -> str:
    if level_db == TOO_WEAK:
        return "too weak to count"
    return "not measured" if np.isnan(level_db) else decibels(float(level_db))


def marked(markers: Any) -> tuple[Array, Array]:
    """Returns a copy of the markers' places."""
    x, y = markers.getData()
    return np.array(x), np.array(y)


class _RoundTicks(pg.AxisItem):  # type: ignore[misc]
    """pyqtgraph's own ticks leave a short axis with one number, or crowd it."""

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        room = _TICK_ROOM_LINES[self.orientation] * style.line_height()
        least = abs(high - low) * room / max(pixels, room)
        if not least:
            return []
        decade = 10.0 ** np.floor(np.log10(least))
        return [(next(step * decade for step in (1, 2, 5, 10) if step * decade >= least), 0)]


def _set_label(axis: Any, label: str) -> None:
    axis.setLabel(label, color=style.QUIET_TEXT, **{"font-size": f"{style.TEXT_POINTS}pt"})


def styled_axis(side: str, label: str = "") -> Any:
    axis = _RoundTicks(side, pen=style.QUIET_TEXT, textPen=style.TEXT)
    axis.enableAutoSIPrefix(False)
    axis.setStyle(tickFont=style.font())
    if "hideOverlappingLabels" in axis.style:  # pyqtgraph 0.12 lacks it
        axis.setStyle(hideOverlappingLabels=side == "bottom")
    if not label:
        return axis
    _set_label(axis, label)
    if side == "bottom":
        axis.setHeight(2.4 * style.line_height())
    else:
        axis.setWidth(style.text_width("-100") + 1.5 * style.line_height())
    return axis


class Panel:
    def __init__(self, title: str, x: Axis, y: Axis, has_grid: bool = True) -> None:
        self.title, self.x, self.y = title, x, y
        axes = {"bottom": styled_axis("bottom", x.label), "left": styled_axis("left", y.label)}
        self.plot = pg.PlotItem(axisItems=axes, enableMenu=False)
        self.plot.hideButtons()
        self.plot.showGrid(has_grid, has_grid, 0.22)
        self.box = self.plot.getViewBox()
        self.box.setBackgroundColor(style.PLOT_BACKGROUND)
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=True, y=False)
        self.is_zoomed = False
        self._x_range: Range | None = None
        self._y_range: Range | None = None
        self._set_title(title)
        self._show_numbers(False)

        self._cursor = [pg.InfiniteLine(angle=angle, pen="#ffffff90") for angle in (90, 0)]
        for line in self._cursor:
            line.setZValue(10)
            self.box.addItem(line, ignoreBounds=True)
        self.show_cursor(None)
        self.note = QtWidgets.QGraphicsTextItem(self.box)
        self.note.setFont(style.font())
        self.note.setDefaultTextColor(QtGui.QColor(style.TEXT))
        centred = QtGui.QTextOption(QtCore.Qt.AlignmentFlag.AlignHCenter)
        self.note.document().setDefaultTextOption(centred)
        self.box.sigResized.connect(self._place_note)

    def _set_title(self, text: str, colour: str = style.TEXT) -> None:
        self.plot.setTitle(text, color=colour, size=f"{style.TITLE_POINTS}pt")
        height = 1.5 * style.line_height()
        self.plot.titleLabel.setMaximumHeight(height)
        self.plot.titleLabel.setMinimumWidth(1)  # A longer title must not move the plots.
        self.plot.layout.setRowFixedHeight(0, height)

    def retitle(self, title: str) -> None:
        if title != self.title:
            self.title = title
            self._set_title(title)

    def rescale(self, x: Axis, y: Axis) -> None:
        """Gives the axes other units, for a panel whose spans can change many times over."""
        for side, old, new in (("bottom", self.x, x), ("left", self.y, y)):
            if new.label != old.label:
                _set_label(self.plot.getAxis(side), new.label)
        self.x, self.y = x, y

    def _show_numbers(self, shows: bool) -> None:
        """An axis that no measurement has set would only show made-up ones."""
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setTicks(None if shows else [])

    def _place_note(self) -> None:
        self.note.setTextWidth(self.box.width())
        self.note.setPos(0, (self.box.height() - self.note.boundingRect().height()) / 2)

    def say(self, note: str) -> None:
        if note != self.note.toPlainText():
            self.note.setPlainText(note)
            self._place_note()

    def mark_old(self, is_old: bool) -> None:
        self.box.childGroup.setOpacity(0.45 if is_old else 1.0)
        self._set_title(f"{self.title} (old)" if is_old else self.title)

    def add_curve(self, colour: str, width: float = 1, line: Any = None) -> Curve:
        pen = pg.mkPen(colour, width=width, style=line or QtCore.Qt.PenStyle.SolidLine)
        return Curve(self.box, pg.PlotCurveItem(pen=pen))

    def add_markers(self, colour: str, symbol: str, size: int, is_filled: bool = True) -> Any:
        markers = pg.ScatterPlotItem(
            symbol=symbol,
            size=size,
            pen=None if is_filled else pg.mkPen(colour, width=1.5),
            brush=colour if is_filled else None,
        )
        self.box.addItem(markers)
        return markers

    def add_beside(self, item: Any) -> None:
        """Every such item gets one width, so that the plots above each other line up."""
        self.plot.layout.addItem(item, 2, 3)
        self.plot.layout.setColumnFixedWidth(3, style.text_width("-- threshold") + 10)

    def fit(self, x_range: Range, y_range: Range) -> None:
        # pyqtgraph compares these with 1e307, which NumPy 2 would cast to a float32's infinity.
        x_range, y_range = ((float(low), float(high)) for low, high in (x_range, y_range))
        if self._x_range is None:
            self._show_numbers(True)
        if x_range != self._x_range and not self.is_zoomed:
            self.box.setXRange(*x_range, padding=0)
        if y_range != self._y_range:
            self.box.setYRange(*y_range, padding=0)
        self._x_range, self._y_range = x_range, y_range

    def unzoom(self) -> None:
        self.is_zoomed = False
        if self._x_range:
            self.box.setXRange(*self._x_range, padding=0)

    def show_cursor(self, point: tuple[float, float] | None) -> None:
        for index, line in enumerate(self._cursor):
            line.setVisible(point is not None)
            if point:
                line.setValue(point[index])

    def describe(self, x: float, y: float) -> str:
        """Returns what lies under the pointer, which is at this place in the plot's units."""
        if self._x_range is None:
            return "Nothing has been measured here"
        pointer = f"Pointer at {self.x.text(x)} and {self.y.text(y)}"
        return f"{values}.   {pointer}" if (values := self._values_at(x, y)) else pointer

    def _values_at(self, x: float, y: float) -> str:
        raise NotImplementedError

    def sketch(self) -> Sketch:
        title, labels = self.plot.titleLabel.text, (self.x.label, self.y.label)
        across, up = map(tuple, self.box.viewRange())
        return Sketch(title, labels, (across, up), self.note.toPlainText(), self._traces())

    def _traces(self) -> list[Trace]:
        return []


class CurvePanel(Panel):
    """One level in dB against something."""

    def __init__(self, title: str, x: Axis, y: Axis, colour: str) -> None:
        super().__init__(title, x, y)
        self.curve = self.add_curve(colour, 2)

    def draw(self, places: Array, levels_db: Array, levels: Range) -> None:
        places = places / self.x.scale
        self.curve.draw(places, levels_db)
        self.fit((places[0], places[-1]), levels)
        self.say("")

    def withhold(self, reason: str) -> None:
        self.curve.clear()
        self.say(reason)

    def _values_at(self, x: float, y: float) -> str:
        if (index := self.curve.index_at(x)) is None:
            return ""
        level = f"{self.y.name.lower()} {level_text(self.curve.y[index])}"
        return f"{self.x.name} {self.x.text(self.curve.x[index])}: {level}"

    def _traces(self) -> list[Trace]:
        return [Trace(self.y.name.lower(), self.curve.x, self.curve.y, "-")]
