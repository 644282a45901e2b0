"""The strips of text above and below the plots. They show plain text, and never markup."""

import re
from collections.abc import Sequence
from typing import Any

from PyQt5 import QtCore, QtWidgets

from . import style
from .messages import Message, Severity

_COLOURS = {
    Severity.NOTE: style.QUIET_TEXT,
    Severity.WARNING: style.WARNING,
    Severity.FAULT: style.FAULT,
}
_MOST_NOTICE_LINES = 8  # Beyond this, the messages scroll.
_MOST_NOTICE_SHARE = 0.2  # They also scroll beyond this share of the height.
_READOUT_SPACING = 14
_CLAUSE = re.compile(r"[,;.] ")


class PlainLabel(QtWidgets.QLabel):
    """A label whose text never widens the window."""

    def __init__(self, points: int = style.TEXT_POINTS, bold: bool = False) -> None:
        super().__init__()
        self._colour = ""
        self.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self.setFont(style.font(points, bold))
        self.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Preferred)

    def say(self, text: str, colour: str = style.TEXT) -> None:
        self.setText(text)
        if colour != self._colour:
            self._colour = colour
            self.setStyleSheet(f"color: {colour}; background: transparent")


class Caption(PlainLabel):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.say(name, style.QUIET_TEXT)


class OneLineLabel(PlainLabel):
    def say(self, text: str, colour: str = style.TEXT) -> None:
        """A number that is cut short would be another number, so whole clauses are left out."""
        while style.text_width(text) > self.width() and (cuts := list(_CLAUSE.finditer(text))):
            text = text[: cuts[-1].start()]
        super().say(text, colour)


class ReadoutBar(QtWidgets.QWidget):
    """One row of figures under their names. It leaves the last ones out, and never wraps."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self.values = {name: PlainLabel(style.VALUE_POINTS, bold=True) for name in names}
        self._cells: dict[str, QtWidgets.QWidget] = {}
        self._widths = dict.fromkeys(names, 0)
        for name, value in self.values.items():
            caption, cell = Caption(name), QtWidgets.QWidget(self)
            column = QtWidgets.QVBoxLayout(cell)
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(0)
            column.addWidget(caption)
            column.addWidget(value)
            self._cells[name] = cell
        self.setFixedHeight(cell.sizeHint().height())

    def say(self, name: str, text: str, colour: str) -> None:
        if (text, colour) == (self.values[name].text(), self.values[name]._colour):
            return
        self.values[name].say(text, colour)
        self._widths[name] = _READOUT_SPACING + max(
            style.text_width(name), style.text_width(text, style.VALUE_POINTS, bold=True)
        )
        self._place_cells()

    def _place_cells(self) -> None:
        names = list(self._widths)
        while sum(self._widths[name] for name in names) > self.width():
            self._cells[names.pop()].hide()
        # Even columns stay put while the figures change. A narrow window has no room for them.
        are_even = bool(names) and max(self._widths.values()) * len(names) <= self.width()
        spare = self.width() - sum(self._widths[name] for name in names)
        left = 0
        for name in names:
            own = self._widths[name] + spare // len(names)
            width = self.width() // len(names) if are_even else own
            self._cells[name].setGeometry(left, 0, width, self.height())
            self._cells[name].show()
            left += width

    def resizeEvent(self, event: Any) -> None:
        self._place_cells()


class MessageBoard(QtWidgets.QScrollArea):
    """A strip as high as its sentences need, up to a limit."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[Message] = []
        self._labels: list[PlainLabel] = []
        self._column = QtWidgets.QVBoxLayout(page := QtWidgets.QWidget())
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(1)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QtWidgets.QFrame.NoFrame)
        self.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def say(self, messages: list[Message]) -> None:
        if messages == self.messages:
            return
        self.messages = messages
        while len(self._labels) < len(messages):
            self._labels.append(label := PlainLabel())
            label.setWordWrap(True)
            self._column.addWidget(label)
        for index, label in enumerate(self._labels):
            if index < len(messages):
                label.say(messages[index].text, _COLOURS[messages[index].severity])
            label.setVisible(index < len(messages))
        self.fit_height()

    def fit_height(self) -> None:
        most = min(
            _MOST_NOTICE_LINES * style.line_height(),
            int(_MOST_NOTICE_SHARE * self.parentWidget().height()),
        )
        needed = max(self._column.totalHeightForWidth(self.width()), 0)
        policies = QtCore.Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policies.ScrollBarAlwaysOn if needed > most else policies.ScrollBarAlwaysOff
        )
        self.setFixedHeight(min(needed, most))
