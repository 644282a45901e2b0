"""The live display's widget: figures, messages, plots and controls, and the pace of its frames."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets

from ...base.notices import PYTHON, Notice
from . import style
from .canvas import Canvas
from .feed import Feed, Frame, Lock, link_summaries
from .messages import Message, Severity, hold_message, lock_messages, warning_messages
from .saving import Moment, SaveDialog
from .status import GAPS, readout_names, readouts
from .text_bars import MessageBoard, OneLineLabel, ReadoutBar

_MOST_DRAWING_SHARE = 0.2  # Drawing holds the interpreter, which the stream needs too.
_SHORTEST_FRAME_S = 0.08  # A quicker pace looks no smoother.
_LONGEST_FRAME_S = 1.0  # Even a slow machine redraws this often.
_SAVED_NOTICE_S = 10.0
_WINDOW_PIXELS = (1280, 720)  # This fits a small laptop.
_MOST_OF_SCREEN = 0.95  # The rest is for the window's frame.
_STATE = "Sounder"
_STATE_COLOURS = {
    Lock.NOT_STARTED: style.QUIET_TEXT,
    Lock.SEARCHING: style.WARNING,
    Lock.LOCKED: style.GOOD,
    Lock.LOST: style.FAULT,
}
_HINT = "Point at a plot to read it. The wheel zooms, and dragging moves it."


class LiveView(QtWidgets.QWidget):
    def __init__(self, feed: Feed, interval_s: float) -> None:
        if QtWidgets.QApplication.instance() is None:
            raise RuntimeError("the display needs a QApplication; make one first")
        super().__init__()
        self._feed, self._frame = feed, feed.frame()
        self._was_shown = False
        self.why_stopped: Callable[[], str] = lambda: ""  # a fault of the flowgraph, if it has one
        self.front_end = PYTHON
        self._setup_warnings: Sequence[Notice] = ()
        self._save_dialog: SaveDialog | None = None
        self._save_message, self._save_message_until = Message(""), -math.inf

        self._readouts = ReadoutBar([_STATE, *readout_names(feed.setup)])
        self._messages, self._canvas = MessageBoard(), Canvas(feed, interval_s)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.setSpacing(4)
        layout.addWidget(self._readouts)
        layout.addWidget(self._messages)
        layout.addWidget(self._canvas, 1)
        layout.addLayout(self._controls())
        self._set_appearance()

        self._canvas.pointer_moved.connect(self._read_pointer)
        self._canvas.zoomed.connect(self._offer_unzoom)
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._next_frame)
        self._timer.start(round(1000 * _SHORTEST_FRAME_S))
        self.refresh()

    def _controls(self) -> QtWidgets.QHBoxLayout:
        setup = self._feed.setup
        self._pointer_text, self._link = OneLineLabel(), QtWidgets.QComboBox(self)
        for receiver in range(setup.receivers):
            for transmitter in range(setup.transmitters):
                self._link.addItem(f"Tx {transmitter} to Rx {receiver}")
        self._link.setToolTip("The link to show: from which transmitter to which receiver")
        self._link.setHidden(self._link.count() == 1)
        self._link.currentIndexChanged.connect(self.refresh)
        self._unzoom = QtWidgets.QPushButton("Reset zoom", self)
        self._unzoom.hide()
        self._unzoom.clicked.connect(self._reset_zoom)
        self._hold = QtWidgets.QPushButton("Hold")
        self._hold.setCheckable(True)
        self._hold.setToolTip("Freeze the picture. The measurement goes on.")
        self._hold.toggled.connect(self.refresh)
        self._save = QtWidgets.QPushButton("Save picture…")
        self._save.clicked.connect(self._offer_to_save)
        row = QtWidgets.QHBoxLayout()
        row.addWidget(self._pointer_text, 1)
        for control in (self._unzoom, self._link, self._hold, self._save):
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

    def show_setup_warnings(self, warnings: Sequence[Notice]) -> None:
        """Shows the warnings that no snapshot tells of, such as a radio's.

        They stay for the whole run.
        """
        self._setup_warnings = tuple(warnings)

    def _next_frame(self) -> None:
        if not self.isVisible() or self.window().isMinimized():
            return
        began = time.thread_time()
        self.refresh()
        frame_s = (time.thread_time() - began + self._canvas.paint_s) / _MOST_DRAWING_SHARE
        self._timer.setInterval(
            round(1000 * min(max(frame_s, _SHORTEST_FRAME_S), _LONGEST_FRAME_S))
        )

    def refresh(self) -> None:
        live, link = self._feed.frame(), self._link.currentIndex()
        if not self._hold.isChecked():
            self._frame = live
        self._show_readouts(self._frame, link)
        self._show_messages(self._frame, live, link)
        self._canvas.draw(self._frame, link)
        self._read_pointer()

    def _show_readouts(self, frame: Frame, link: int) -> None:
        if self._hold.isChecked():
            self._readouts.say(_STATE, "Held", style.WARNING)
        elif frame.has_ended:
            self._readouts.say(_STATE, "Ended", style.QUIET_TEXT)
        else:
            self._readouts.say(_STATE, frame.lock.value, _STATE_COLOURS[frame.lock])
        texts = {GAPS: f"{frame.gaps:,}"} if frame.rows else {}
        if sounding := frame.sounding:
            texts |= readouts(sounding.summary, link_summaries(sounding)[link], self._feed.setup)
        colour = style.TEXT if frame.lock is Lock.LOCKED else style.OLD_TEXT
        for name in readout_names(self._feed.setup):
            self._readouts.say(name, texts.get(name, "–"), colour)

    def _show_messages(self, frame: Frame, live: Frame, link: int) -> None:
        messages = [self._save_message] if time.monotonic() < self._save_message_until else []
        if self._hold.isChecked():
            messages.append(hold_message(live))
        if fault := self.why_stopped():
            messages.append(Message(f"The flowgraph has stopped: {fault}.", Severity.FAULT))
        else:
            messages += lock_messages(frame, self._feed.setup)
        self._messages.say(
            messages + warning_messages(frame, link, self._setup_warnings, self.front_end)
        )

    def _read_pointer(self) -> None:
        text = self._canvas.read_pointer()
        self._pointer_text.say(text or _HINT, style.TEXT if text else style.QUIET_TEXT)

    def _offer_unzoom(self) -> None:
        self._unzoom.show()

    def _reset_zoom(self) -> None:
        self._canvas.unzoom()
        self._unzoom.hide()

    def _offer_to_save(self) -> None:
        """The picture is the one at the click, however long choosing a name takes."""
        if self._save_dialog is None:
            self._save_dialog = SaveDialog(self)
            self._save_dialog.told.connect(self._tell_of_saving)
        self._save_message_until = -math.inf
        self._show_messages(self._frame, self._feed.frame(), self._link.currentIndex())
        self.layout().activate()
        link = self._link.currentText() if self._link.count() > 1 else ""
        self._save_dialog.offer(Moment(self.grab(), self._canvas.sketches(), link))

    def _tell_of_saving(self, message: Message) -> None:
        stays_s = math.inf if message.severity is Severity.FAULT else _SAVED_NOTICE_S
        self._save_message, self._save_message_until = message, time.monotonic() + stays_s
        self.refresh()
