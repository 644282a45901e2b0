"""The display's colours and type, chosen to be read from the back of a room."""

from PyQt5 import QtGui

BACKGROUND, PLOT_BACKGROUND = "#14171c", "#000000"
TEXT, QUIET_TEXT, OLD_TEXT = "#f0f2f5", "#b4bcc8", "#7d8590"
NOW, AVERAGED, PATHS, THRESHOLD = "#5ab4f0", "#ffc845", "#ffffff", "#ff7b6b"
GOOD, WARNING, FAULT = "#6fe08a", "#ffc845", "#ff8a7a"
TEXT_POINTS, TITLE_POINTS, VALUE_POINTS = 10, 11, 14


def font(points: int = TEXT_POINTS, bold: bool = False) -> QtGui.QFont:
    chosen = QtGui.QFont()
    chosen.setPointSize(points)
    chosen.setBold(bold)
    return chosen


def text_width(text: str, points: int = TEXT_POINTS, bold: bool = False) -> int:
    return int(QtGui.QFontMetrics(font(points, bold)).horizontalAdvance(text))


def line_height() -> int:
    return int(QtGui.QFontMetrics(font()).lineSpacing())
