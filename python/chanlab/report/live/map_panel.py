"""A panel that shows levels as colours, with its colour bar."""

import numpy as np
from PyQt5 import QtCore  # before pyqtgraph, which takes whichever Qt is loaded

from ...base.arrays import Array, to_db
from . import style
from .link_curves import Map
from .panel import Axis, Panel, Range, level_text, styled_axis
from .sketch import Colours, Sketch

import pyqtgraph as pg  # isort: skip

_COLOURS = 255  # one more, the first, stands for what was not measured


def _colour_table() -> Array:
    colours = pg.colormap.get("viridis").getLookupTable(nPts=_COLOURS, alpha=False)
    return np.vstack([pg.mkColor(style.PLOT_BACKGROUND).getRgb()[:3], colours]).astype(np.uint8)


class MapPanel(Panel):
    keeps_peaks = True

    def __init__(self, title: str, x: Axis, y: Axis, colour: Axis) -> None:
        super().__init__(title, x, y, has_grid=False)
        self._colour, self._table = colour, _colour_table()
        self._map: Map | None = None
        self._left, self._step = 0.0, 1.0
        self._levels: Range = (0.0, 0.0)
        self.image = pg.ImageItem(axisOrder="row-major")
        self.box.addItem(self.image)
        self._add_colour_bar()
        self.box.sigXRangeChanged.connect(self._paint)
        self.box.sigResized.connect(self._paint)

    def _add_colour_bar(self) -> None:
        self.colour_axis = styled_axis("right")
        self.colour_axis.setWidth(style.text_width("-1000") + 5)
        self.colour_axis.setTicks([])
        self._strip = strip = pg.ViewBox(enableMouse=False, enableMenu=False)
        strip.addItem(pg.ImageItem(self._table[1:, None], axisOrder="row-major", levels=(0, 255)))
        strip.setRange(xRange=(0, 1), yRange=(0, _COLOURS), padding=0)
        strip.setFixedWidth(style.line_height())
        bar = pg.GraphicsLayout()
        bar.setContentsMargins(8, 0, 0, 0)
        bar.setSpacing(0)
        bar.addItem(strip)
        bar.addItem(self.colour_axis)
        self.add_beside(bar)
        self.colour_caption = pg.LabelItem(
            self._colour.label,
            color=style.QUIET_TEXT,
            size=f"{style.TEXT_POINTS}pt",
            justify="left",
        )
        self.colour_caption.setMinimumSize(QtCore.QSizeF(1, 1))
        self.plot.layout.addItem(self.colour_caption, 0, 3)

    def mark_old(self, is_old: bool) -> None:
        super().mark_old(is_old)
        self._strip.setOpacity(self.box.childGroup.opacity())

    def draw(self, delays_s: Array, levels_map: Map, levels: Range) -> None:
        delays = delays_s / self.x.scale
        self._step = float(delays[1] - delays[0])
        self._left, self._map = float(delays[0]) - self._step / 2, levels_map
        if levels != self._levels:
            self._levels = levels
            self.colour_axis.setTicks(None)
            self.colour_axis.setRange(*levels)
        self.fit((delays[0], delays[-1]), (levels_map.bottom, levels_map.top))
        self._paint()
        self.say("")

    def withhold(self, reason: str) -> None:
        self._map = None
        self.image.clear()
        self.say(reason)

    def _paint(self) -> None:
        if self._map is None:
            return
        levels_db, bottom, top = self._map
        # Where taps share a pixel the strongest is shown, or a narrow path could vanish.
        taps_in_view = self.box.viewRect().width() / self._step
        group = max(1, int(np.ceil(taps_in_view / max(self.box.width(), 1))))
        group = group if self.keeps_peaks else 1
        if group > 1:
            levels_db = np.fmax.reduceat(levels_db, np.arange(0, levels_db.shape[1], group), axis=1)
        low, high = self._levels
        shares = np.clip((levels_db - low) / (high - low), 0, 1)
        colours = np.nan_to_num(1 + np.rint(shares * (_COLOURS - 1))).astype(np.uint8)
        self.image.setImage(colours, autoLevels=False, levels=None, lut=self._table)
        width = colours.shape[1] * group * self._step
        self.image.setRect(QtCore.QRectF(self._left, bottom, width, top - bottom))

    def sketch(self) -> Sketch:
        sketch = super().sketch()
        if self._map is not None:
            levels_db, bottom, top = self._map
            extent = self._left, self._left + levels_db.shape[1] * self._step, bottom, top
            levels_db = np.maximum(levels_db, to_db(0))  # Matplotlib takes -inf for not measured.
            sketch.colours = Colours(self._colour.label, levels_db, extent, self._levels)
        return sketch

    def describe(self, x: float, y: float) -> str:
        return self._values_at(x, y) or super().describe(x, y)

    def _values_at(self, x: float, y: float) -> str:
        if self._map is None:
            return ""
        levels_db, bottom, top = self._map
        row_height = (top - bottom) / len(levels_db)
        row, column = int((y - bottom) // row_height), int((x - self._left) // self._step)
        if not (0 <= row < len(levels_db) and 0 <= column < levels_db.shape[1]):
            return ""
        y_axis = self.y._replace(resolution=min(self.y.resolution, row_height / 3))
        return (
            f"{self.x.name} {self.x.text(self._left + (column + 0.5) * self._step)}, "
            f"{self.y.name} {y_axis.text(bottom + (row + 0.5) * row_height)}: "
            f"{self._colour.name.lower()} {level_text(levels_db[row, column])}"
        )
