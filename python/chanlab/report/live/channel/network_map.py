"""A running network in the Channel Panel: its map, and a table of its links."""

import html
import time
from typing import Any

import numpy as np
from PyQt5 import QtCore, QtWidgets  # before pyqtgraph, which takes whichever Qt is loaded

from ....base.arrays import Array
from ....base.units import printable
from ....network.air import Air
from ....network.geometry import positions_m
from .. import style
from ..panel import DOTTED, Axis, Panel, marked
from ..sketch import Trace
from ..status import rounded

import pyqtgraph as pg  # isort: skip

_MOST_NAMED = 24  # More names would cover each other, and the pointer still tells each.
_MARGIN = 1.35
_TABLE_EVERY_S = 1.0
_HEADINGS = ("Link", "Level", "SINR")
_TIPS = (
    "Click a link to see it and to change it.",
    "What the link brings to its receiver, in dB of the full scale.",
    "That against the noise and all other links at the receiver, in dB.",
)


def _draw_segments(curve: Any, ends: Array) -> None:
    """`ends` has the shape (segments, 2, 2)."""
    x, y = ends.reshape(-1, 2).T
    curve.draw(x, y, np.tile([True, False], len(ends)))


class NodesPanel(Panel):
    """The nodes where they are now or, if they have no positions, on a circle."""

    def __init__(self, air: Air) -> None:
        self._nodes = air.description.nodes
        self._has_map = all(node.waypoints for node in self._nodes.values())
        title = "Map" if self._has_map else "Nodes, which have no positions"
        super().__init__(title, Axis("x", "m", 0.1), Axis("y", "m", 0.1), self._has_map)
        self.box.setMouseEnabled(x=False, y=False)
        numbers = {name: number for number, name in enumerate(self._nodes)}
        self._pairs = np.array([[numbers[name] for name in pair] for pair in air.links])
        self._ways = [
            np.array(node.waypoints)[:, 1:3] for node in self._nodes.values() if self._has_map
        ]
        tracks = self.add_curve(style.GOOD, 1, DOTTED)
        legs = [np.stack([way[:-1], way[1:]], axis=1) for way in self._ways]
        _draw_segments(tracks, np.concatenate([np.zeros((0, 2, 2)), *legs]))
        self._links = self.add_curve(style.OLD_TEXT)
        self._chosen = self.add_curve(style.AVERAGED, 2)
        self.markers = self.add_markers(style.NOW, "o", 10)
        self._receiver = self.add_markers(style.AVERAGED, "o", 17, is_filled=False)
        self._labels = [self._label(name) for name in self._nodes if len(numbers) <= _MOST_NAMED]
        self._drawn: tuple[bytes, int] | None = None
        for side in () if self._has_map else ("left", "bottom"):
            self.plot.hideAxis(side)
        self.box.sigResized.connect(self._fit_map)

    def _label(self, name: str) -> Any:
        label = pg.TextItem(anchor=(0.5, 1.15))
        label.setFont(style.font())
        label.setHtml(f'<span style="color: {style.TEXT}">{html.escape(printable(name))}</span>')
        self.box.addItem(label)
        return label

    def _places(self, time_s: float) -> Array:
        if self._has_map:
            at = np.array([time_s])
            return np.array([positions_m(node, at)[0, :2] for node in self._nodes.values()])
        angles = np.pi / 2 - 2 * np.pi * np.arange(len(self._nodes)) / len(self._nodes)
        return np.stack([np.cos(angles), np.sin(angles)], axis=1)

    def _fit_map(self) -> None:
        """A metre is as long across as it is up."""
        points = np.concatenate([self._places(0), *self._ways])
        pixels = np.maximum([self.box.width(), self.box.height()], 1)
        halves = _MARGIN * pixels * ((np.ptp(points, axis=0) / pixels).max() or 0.01) / 2
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        across, up = zip(middle - halves, middle + halves, strict=True)
        self.fit(across, up)

    def draw(self, time_s: float, link: int) -> None:
        places = self._places(time_s)
        if (places.tobytes(), link) == self._drawn:
            return
        self._drawn = places.tobytes(), link
        _draw_segments(self._links, places[np.unique(np.sort(self._pairs), axis=0)])
        _draw_segments(self._chosen, places[self._pairs[[link]]])
        self.markers.setData(*places.T)
        self._receiver.setData(*places[self._pairs[[link], 1]].T)
        for label, place in zip(self._labels, places, strict=False):
            label.setPos(*place)

    def describe(self, x: float, y: float) -> str:
        across, up = marked(self.markers)
        index = int(np.hypot(across - x, up - y).argmin())
        place = f", at x = {across[index]:.1f} m and y = {up[index]:.1f} m" if self._has_map else ""
        return f"The nearest node is {printable(list(self._nodes)[index])}{place}"

    def _traces(self) -> list[Trace]:
        places = zip(self._nodes, *marked(self.markers), strict=True)
        return [Trace(name, np.array([x]), np.array([y]), "o") for name, x, y in places]


class LinkTable(QtWidgets.QTableWidget):
    """Each link's level and SINR, over the last second. The chosen row is the panel's link."""

    def __init__(self, air: Air, names: list[str]) -> None:
        super().__init__(len(names), len(_HEADINGS))
        self._air, self._reading, self._due_s = air, air.first_reading, 0.0
        self.setFont(style.font())
        self.setHorizontalHeaderLabels(_HEADINGS)
        for column, tip in enumerate(_TIPS):
            self.horizontalHeaderItem(column).setToolTip(tip)
            self.setColumnWidth(column, style.text_width("-100.0 dBFS") + 12)
        right = QtCore.Qt.AlignmentFlag.AlignRight | QtCore.Qt.AlignmentFlag.AlignVCenter
        for row, name in enumerate(names):
            self.setItem(row, 0, QtWidgets.QTableWidgetItem(name))
            for column in range(1, len(_HEADINGS)):
                self.setItem(row, column, cell := QtWidgets.QTableWidgetItem("–"))
                cell.setTextAlignment(right)
        self.horizontalHeader().setSectionResizeMode(0, QtWidgets.QHeaderView.Stretch)
        self.verticalHeader().setDefaultSectionSize(style.line_height() + 4)
        self.verticalHeader().hide()
        self.setSelectionBehavior(self.SelectRows)
        self.setSelectionMode(self.SingleSelection)
        self.setEditTriggers(self.NoEditTriggers)
        self.setStyleSheet(
            f"QTableView, QHeaderView::section {{ background: {style.BACKGROUND}; "
            f"color: {style.TEXT}; selection-background-color: {style.AVERAGED}; "
            f"selection-color: black; gridline-color: {style.PLOT_BACKGROUND} }}"
        )
        self.selectRow(0)

    def refresh(self) -> None:
        if time.monotonic() < self._due_s:
            return
        self._due_s = time.monotonic() + _TABLE_EVERY_S
        status, self._reading = self._air.status_since(self._reading)
        if status.samples <= 0:
            return
        for row, link in enumerate(status.links):
            level_db, sinr = link.hearing.received_db, link.hearing.sinr_db
            level = "silent" if level_db is None else f"{rounded(level_db, 0.1)} dBFS"
            self.item(row, 1).setText(level)
            self.item(row, 2).setText("–" if sinr.withheld else f"{rounded(sinr.number, 0.1)} dB")
            self.item(row, 2).setToolTip(str(sinr.withheld or ""))
