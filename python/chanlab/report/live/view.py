"""The live display's widget: its figures, messages, plots and controls."""

from collections.abc import Callable, Sequence

from PyQt5 import QtWidgets

from ...base.notices import PYTHON, Notice
from . import style
from .canvas import Canvas
from .feed import Feed, Frame, Lock, link_summaries
from .messages import Message, Severity, hold_message, lock_messages, warning_messages
from .paced_view import PacedView
from .status import GAPS, readout_names, readouts
from .text_bars import ReadoutBar

_STATE = "Sounder"
_STATE_COLOURS = {
    Lock.NOT_STARTED: style.QUIET_TEXT,
    Lock.SEARCHING: style.WARNING,
    Lock.LOCKED: style.GOOD,
    Lock.LOST: style.FAULT,
}


class LiveView(PacedView):
    most_drawing_share = 0.2
    longest_frame_s = 1.0

    def __init__(self, feed: Feed, interval_s: float) -> None:
        super().__init__()
        self._feed, self._frame = feed, feed.frame()
        self.why_stopped: Callable[[], str] = lambda: ""  # a fault of the flowgraph, if it has one
        self.front_end = PYTHON
        self._setup_warnings: Sequence[Notice] = ()

        self._readouts = ReadoutBar([_STATE, *readout_names(feed.setup)])
        self._canvas = Canvas(feed, interval_s)
        self._column.addWidget(self._readouts)
        self._column.addWidget(self._messages)
        self._column.addWidget(self._canvas, 1)
        self._column.addLayout(self._controls())
        self._start(self._canvas)

    def _controls(self) -> QtWidgets.QHBoxLayout:
        setup = self._feed.setup
        self._link = QtWidgets.QComboBox(self)
        for receiver in range(setup.receivers):
            for transmitter in range(setup.transmitters):
                self._link.addItem(f"Tx {transmitter} to Rx {receiver}")
        self._link.setToolTip("The link to show: from which transmitter to which receiver")
        self._link.setHidden(self._link.count() == 1)
        self._link.currentIndexChanged.connect(self.refresh)
        self._hold = QtWidgets.QPushButton("Hold")
        self._hold.setCheckable(True)
        self._hold.setToolTip("Freeze the picture. The measurement goes on.")
        self._hold.toggled.connect(self.refresh)
        return self._bottom_row(self._link, self._hold)

    def show_setup_warnings(self, warnings: Sequence[Notice]) -> None:
        """Shows the warnings that no snapshot tells of, such as a radio's.

        They stay for the whole run.
        """
        self._setup_warnings = tuple(warnings)

    def refresh(self) -> None:
        link = self._link.currentIndex()
        if not self._hold.isChecked():
            self._frame = self._feed.frame()
        self._show_readouts(self._frame, link)
        self._show_messages()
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

    def _show_messages(self) -> None:
        frame, link, messages = self._frame, self._link.currentIndex(), self._saving_messages()
        if self._hold.isChecked():
            messages.append(hold_message(self._feed.frame()))
        if fault := self.why_stopped():
            messages.append(Message(f"The flowgraph has stopped: {fault}.", Severity.FAULT))
        else:
            messages += lock_messages(frame, self._feed.setup)
        self._messages.say(
            messages + warning_messages(frame, link, self._setup_warnings, self.front_end)
        )

    def _picture_title(self) -> str:
        return self._link.currentText() if self._link.count() > 1 else ""
