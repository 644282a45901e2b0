"""The display's colours and type, chosen to be read from the back of a room."""

from PyQt5 import QtGui

BACKGROUND = "#14171c"
PLOT_BACKGROUND = "#000000"
TEXT = "#f0f2f5"
QUIET_TEXT = "#b4bcc8"
OLD_TEXT = "#7d8590"
NOW = "#5ab4f0"
AVERAGED = "#ffc845"
PATHS = "#ffffff"
THRESHOLD = "#ff7b6b"
GOOD = "#6fe08a"
WARNING = "#ffc845"
FAULT = "#ff8a7a"
TEXT_POINTS = 10
TITLE_POINTS = 11
VALUE_POINTS = 14


def font(points: int = TEXT_POINTS, bold: bool = False) -> QtGui.QFont:
    chosen = QtGui.QFont()
    chosen.setPointSize(points)
    chosen.setBold(bold)
    return chosen


def text_width(text: str, points: int = TEXT_POINTS, bold: bool = False) -> int:
    return int(QtGui.QFontMetrics(font(points, bold)).horizontalAdvance(text))


def line_height() -> int:
    return int(QtGui.QFontMetrics(font()).lineSpacing())
