"""What the live windows share: their looks, their size, their pace, the pointer and saving."""

import math
import time
from collections.abc import Sequence
from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets

from . import style
from .messages import Message, Severity
from .plot_area import PlotArea
from .saving import Moment, SaveDialog
from .text_bars import MessageBoard, OneLineLabel

_SHORTEST_FRAME_S = 0.08  # A quicker pace looks no smoother.
_SAVED_NOTICE_S = 10.0
_WINDOW_PIXELS = (1280, 720)  # This fits a small laptop.
_MOST_OF_SCREEN = 0.95  # The rest is for the window's frame.
_HINT = "Point at a plot to read it. The wheel zooms, and dragging moves it."


class PacedView(QtWidgets.QWidget):
    """A subclass lays out the parts, calls `_start`, and draws a frame in `refresh`."""

    most_drawing_share: float  # Drawing holds the interpreter, which the stream needs too.
    longest_frame_s: float  # Even a slow machine redraws this often.

    def __init__(self) -> None:
        if QtWidgets.QApplication.instance() is None:
            raise RuntimeError("the display needs a QApplication; make one first")
        super().__init__()
        self._was_shown = False
        self._areas: Sequence[PlotArea] = ()
        self._save_dialog: SaveDialog | None = None
        self._save_message, self._save_message_until = Message(""), -math.inf
        self._messages, self._pointer_text = MessageBoard(), OneLineLabel()
        self._unzoom = QtWidgets.QPushButton("Reset zoom", self)
        self._unzoom.hide()
        self._unzoom.clicked.connect(self._reset_zoom)
        self._save = QtWidgets.QPushButton("Save picture…")
        self._save.clicked.connect(self._offer_to_save)
        self._column = QtWidgets.QVBoxLayout(self)
        self._column.setContentsMargins(10, 6, 10, 6)
        self._column.setSpacing(4)
        self._set_appearance()

    def refresh(self) -> None:
        raise NotImplementedError

    def _show_messages(self) -> None:
        raise NotImplementedError

    def _picture_title(self) -> str:
        raise NotImplementedError

    def _start(self, *areas: PlotArea) -> None:
        self._areas = areas
        for area in areas:
            area.pointer_moved.connect(self._read_pointer)
            area.zoomed.connect(self._offer_unzoom)
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._next_frame)
        self._timer.start(round(1000 * _SHORTEST_FRAME_S))
        self.refresh()

    def _bottom_row(self, *controls: QtWidgets.QWidget) -> QtWidgets.QHBoxLayout:
        row = QtWidgets.QHBoxLayout()
        row.addWidget(self._pointer_text, 1)
        for control in (self._unzoom, *controls, self._save):
            control.setFont(style.font())
            row.addWidget(control)
        return row

    def _set_appearance(self) -> None:
        palette = self.palette()
        palette.setColor(QtGui.QPalette.Window, QtGui.QColor(style.BACKGROUND))
        self.setPalette(palette)
        self.setAutoFillBackground(True)
        self.setMinimumSize(56 * style.line_height(), 27 * style.line_height())
        policy = self.sizePolicy()
        policy.setVerticalStretch(1)  # so that it, and not the sliders, takes spare room
        self.setSizePolicy(policy)

    def sizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(75 * style.line_height(), 34 * style.line_height())

    def resizeEvent(self, event: Any) -> None:
        self._messages.fit_height()

    def showEvent(self, event: Any) -> None:
        self.refresh()
        if not self._was_shown:
            self._was_shown = True
            QtCore.QTimer.singleShot(0, self._make_room)

    def _make_room(self) -> None:
        """Companion's windows scroll, and at first they open too small for the display."""
        area = self.parentWidget()
        while area is not None and not isinstance(area, QtWidgets.QScrollArea):
            area = area.parentWidget()
        if area is None:
            return
        page, room, window = area.widget(), area.maximumViewportSize(), self.window()
        if page.width() > room.width() or page.height() > room.height():
            wanted = window.size() + page.sizeHint().expandedTo(room) - room
            window.resize(self._within_screen(wanted))

    def show_as_window(self, title: str) -> None:
        self.setWindowTitle(title)
        self.resize(self._within_screen(QtCore.QSize(*_WINDOW_PIXELS)))
        self.show()

    def _within_screen(self, size: QtCore.QSize) -> QtCore.QSize:
        room = self.screen().availableSize()
        room *= _MOST_OF_SCREEN
        return size.boundedTo(room)

    def _next_frame(self) -> None:
        if not self.isVisible() or self.window().isMinimized():
            return
        began = time.thread_time()
        self.refresh()
        work_s = time.thread_time() - began + sum(area.take_paint_s() for area in self._areas)
        frame_s = max(work_s / self.most_drawing_share, _SHORTEST_FRAME_S)
        self._timer.setInterval(round(1000 * min(frame_s, self.longest_frame_s)))

    def _read_pointer(self) -> None:
        text = "".join(area.read_pointer() for area in self._areas)
        self._pointer_text.say(text or _HINT, style.TEXT if text else style.QUIET_TEXT)

    def _offer_unzoom(self) -> None:
        self._unzoom.show()

    def _reset_zoom(self) -> None:
        for area in self._areas:
            area.unzoom()
        self._unzoom.hide()

    def _saving_messages(self) -> list[Message]:
        return [self._save_message] if time.monotonic() < self._save_message_until else []

    def _offer_to_save(self) -> None:
        """The picture is the one at the click, however long choosing a name takes."""
        if self._save_dialog is None:
            self._save_dialog = SaveDialog(self)
            self._save_dialog.told.connect(self._tell_of_saving)
        self._save_message_until = -math.inf
        self._show_messages()
        self._column.activate()
        sketches = [sketch for area in self._areas for sketch in area.sketches()]
        self._save_dialog.offer(Moment(self.grab(), sketches, self._picture_title()))

    def _tell_of_saving(self, message: Message) -> None:
        stays_s = math.inf if message.severity is Severity.FAULT else _SAVED_NOTICE_S
        self._save_message, self._save_message_until = message, time.monotonic() + stays_s
        self.refresh()
