"""The Channel Panel as a command's window, served by the thread that watches the run."""

import functools
import gc
import select
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from ....base.errors import refusal
from ....base.notices import Notice
from ....base.screen import has_screen
from ....base.units import printable
from ....emulator.link_view import LinkView
from ....network.air import Air

# Qt aborts if it finds no screen. This tells why, and leaves no core file. If it finds one,
# it prints a line and waits, since an X server resets itself when its last client has gone.
_TRY_QT = """
import os, sys
sys.path = list(filter(None, sys.path))  # Nothing is imported from the current folder.
from PyQt5 import QtCore, QtGui
def tell(kind, _, text):
    print(text, file=sys.stderr, flush=True)
    if kind == QtCore.QtFatalMsg:
        os._exit(1)
QtCore.qInstallMessageHandler(tell)
application = QtGui.QGuiApplication([])
print(flush=True)
sys.stdin.read()
os._exit(0)
"""
_LONGEST_TRIAL_S = 20


@functools.cache
def _application() -> Any:
    from PyQt5 import QtWidgets

    return QtWidgets.QApplication.instance() or QtWidgets.QApplication(["chanlab"])


def connect_to_screen() -> None:
    """A variable may name a screen that is gone, so another process tries it first."""
    if not has_screen():
        raise refusal("live_needs_screen", reason=Notice("no_screen_is_set"))
    line, pipe = [sys.executable, "-c", _TRY_QT], subprocess.PIPE
    with subprocess.Popen(line, stdin=pipe, stdout=pipe, stderr=pipe) as trial:
        assert trial.stdout and trial.stderr
        try:
            if select.select([trial.stdout], [], [], _LONGEST_TRIAL_S)[0] and trial.stdout.read(1):
                _application()
                return
        finally:
            trial.kill()
        lines = trial.stderr.read().decode(errors="replace").splitlines() or ["it did not answer"]
    said = lines[-1] if lines[0].startswith("Traceback") else lines[0]
    raise refusal("live_needs_screen", reason=Notice("screen_does_not_open", said=printable(said)))


class PanelWindow:
    def __init__(self, title: str, views: Sequence[LinkView], air: Air | None = None) -> None:
        from PyQt5 import QtWidgets

        from .view import ChannelPanel

        self._application = _application()
        self._panel = ChannelPanel(views, air)
        for keys in ("Ctrl+W", "Ctrl+Q"):
            QtWidgets.QShortcut(keys, self._panel, self._panel.hide)
        self._panel.show_as_window(f"Channel Panel: {printable(title)}")

    def tick(self) -> bool:
        """Closing the window is a Ctrl-C. So a live run ends, and half of a file is not kept."""
        self._application.processEvents()
        if not self._panel.isVisible():
            raise KeyboardInterrupt
        return False

    def close(self) -> None:
        """PyQt's own clean-up at exit can crash on a plot that is still alive."""
        from PyQt5 import sip

        sip.delete(self._panel)
        gc.collect()
