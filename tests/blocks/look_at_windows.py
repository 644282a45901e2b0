"""Opens compiled flowgraphs in real windows, and prints as JSON what is amiss in each.

Its argument is JSON too, with the parameters for each file.
"""

import json
import os
import runpy
import sys
from pathlib import Path

from PyQt5 import QtCore, QtTest, QtWidgets

SHORTEST_SLIDER_PIXELS = 80
TITLE_BAR_PIXELS = 30


def faults_of(window):
    room = window.screen().availableSize() - QtCore.QSize(0, TITLE_BAR_PIXELS)
    if window.size().boundedTo(room) != window.size():
        yield f"it is {window.width()} by {window.height()} pixels"
    area = window.top_scroll
    if area.horizontalScrollBar().maximum() or area.verticalScrollBar().maximum():
        yield "it scrolls"
    for slider in window.findChildren(QtWidgets.QSlider):
        if slider.isVisible() and slider.width() < SHORTEST_SLIDER_PIXELS:
            yield f"a slider is {slider.width()} pixels long"
    for bar in window.findChildren(QtWidgets.QToolBar):  # It hides what does not fit.
        if any(each.isHidden() for each in bar.findChildren(QtWidgets.QComboBox)):
            yield "a chooser is hidden"


def main():
    application = QtWidgets.QApplication([])
    assert application.platformName() == "xcb"
    faults, windows = {}, []
    for file, parameters in json.loads(sys.argv[1]).items():
        sys.path.append(str(Path(file).parent))  # An embedded block is a module beside it.
        windows.append(window := runpy.run_path(file)[Path(file).stem](**parameters))
        window.show()
        assert QtTest.QTest.qWaitForWindowExposed(window)
        QtTest.QTest.qWait(50)
        faults[Path(file).stem] = list(faults_of(window))
        window.hide()
    print("\n" + json.dumps(faults), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
