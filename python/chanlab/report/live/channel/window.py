"""The Channel Panel as a command's window, served by the thread that watches the run."""

import gc
import subprocess
import sys
from collections.abc import Sequence

from ....base.errors import refusal
from ....base.notices import Notice
from ....base.screen import has_screen
from ....base.units import printable
from ....emulator.link_view import LinkView
from ....network.air import Air

# Qt aborts if it finds no screen. This leaves with its first words, and without a core file.
_TRY_QT = """
import os, sys
sys.path = list(filter(None, sys.path))  # Nothing is imported from the current folder.
from PyQt5 import QtCore, QtGui
def tell(kind, _, text):
    print(text, file=sys.stderr, flush=True)
    if kind == QtCore.QtFatalMsg:
        os._exit(1)
QtCore.qInstallMessageHandler(tell)
QtGui.QGuiApplication([])
os._exit(0)
"""
_LONGEST_TRIAL_S = 20


def require_screen() -> None:
    """A variable may name a screen that is gone, so another process tries it first."""
    if not has_screen():
        raise refusal("live_needs_screen", reason=Notice("no_screen_is_set"))
    try:
        trial = subprocess.run(
            [sys.executable, "-c", _TRY_QT],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=_LONGEST_TRIAL_S,
            check=False,
        )
    except subprocess.TimeoutExpired:
        said = "it did not answer"
    else:
        if trial.returncode == 0:
            return
        lines = trial.stderr.strip().splitlines() or ["it gave no reason"]
        said = lines[-1] if lines[0].startswith("Traceback") else lines[0]
    raise refusal("live_needs_screen", reason=Notice("screen_does_not_open", said=printable(said)))


class PanelWindow:
    def __init__(self, title: str, views: Sequence[LinkView], air: Air | None = None) -> None:
        from PyQt5 import QtWidgets

        from .view import ChannelPanel

        self._application = QtWidgets.QApplication.instance() or QtWidgets.QApplication(["chanlab"])
        self._panel = ChannelPanel(views, air)
        self._panel.show_as_window(f"Channel Panel: {printable(title)}")

    def tick(self) -> bool:
        """Returns True once the user has closed the window."""
        self._application.processEvents()
        return not self._panel.isVisible()

    def close(self) -> None:
        """PyQt's own clean-up at exit can crash on a plot that is still alive."""
        from PyQt5 import sip

        sip.delete(self._panel)
        gc.collect()
