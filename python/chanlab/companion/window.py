"""The window of a flowgraph that Companion made, and what it shows if it cannot start."""

import sys
from types import TracebackType
from typing import Any

from PyQt5 import QtCore, QtWidgets

from ..base.errors import InputError, RunError

_SIZE_IN_LINES = (76, 41)  # This holds a row of sliders over the display, or over two stock plots.
_MOST_OF_SCREEN = 0.94  # The rest is for the window's frame.
_PLATFORMS_WITHOUT_A_USER = ("offscreen", "minimal")


def give_room(window: Any) -> None:
    """Companion's windows scroll, so Qt opens them too small for what they hold."""
    if window.settings.contains("geometry"):  # The user's own size has been restored.
        return
    wanted, room = QtCore.QSize(*_SIZE_IN_LINES), window.screen().availableSize()
    wanted *= window.fontMetrics().height()
    room *= _MOST_OF_SCREEN
    window.resize(wanted.boundedTo(room))


def _show_message(title: str, text: str) -> None:
    box = QtWidgets.QMessageBox(QtWidgets.QMessageBox.Warning, title, text)
    box.setTextFormat(QtCore.Qt.PlainText)
    box.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
    box.setStyleSheet("#qt_msgbox_label {min-width: 40em}")  # A command then fits on a line.
    box.exec_()


def word_errors_at_start(window: Any) -> None:
    """Shows an error of ours in words. Companion's console is small, so it gets a dialog too."""
    title, earlier_hook = window.windowTitle(), sys.excepthook
    application = QtWidgets.QApplication.instance()

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if not isinstance(error, InputError | RunError):
            earlier_hook(kind, error, trace)
            return
        print(f"{title} cannot start: {error}", file=sys.stderr, flush=True)
        if application.platformName() not in _PLATFORMS_WITHOUT_A_USER:
            _show_message(f"{title} cannot start", str(error))

    sys.excepthook = hook
    # The event loop runs only once the flowgraph has started.
    QtCore.QTimer.singleShot(0, lambda: setattr(sys, "excepthook", earlier_hook))
