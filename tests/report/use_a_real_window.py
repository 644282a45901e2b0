"""Works the display block with X's own mouse, under sliders as Companion would put it.

test_live_display.py runs this, since a process can have only one kind of QApplication.
"""

import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, chanlab, gr
from PyQt5 import QtCore, QtWidgets, sip

from helpers import run_program, running, through_paths, wait_until, white_noise

PROBE, RATE_HZ = chanlab.Probe.m_sequence(8, samples_per_chip=2), 1e6
LEFT_BUTTON, WHEEL_UP = 1, 4


def wait(condition):
    return wait_until(condition, QtWidgets.QApplication.processEvents)


def mouse(widget, point=None, *, button=None):
    place = widget.mapToGlobal(point or widget.rect().center())
    run_program(
        "xdotool", "mousemove", place.x(), place.y(), *(["click", button] if button else [])
    )


def pixel_of(view, panel, x, y):
    return view._canvas.mapFromScene(panel.box.mapViewToScene(QtCore.QPointF(x, y)))


def read_a_path(view):
    response = view._canvas.panels.response

    def reading():  # the axes may move meanwhile, so it points again each time
        mouse(view._canvas, pixel_of(view, response, 12.5, -6))
        return re.match(r"Path 2 of 2: delay (\S+) µs, gain (\S+) dB", view._pointer_text.text())

    assert [float(each) for each in wait(reading).groups()] == pytest.approx([12.5, -6], abs=0.15)


def hold(display):
    mouse(display.widget._hold, button=LEFT_BUTTON)
    wait(lambda: display.widget._readouts.values["Sounder"].text() == "Held")
    frame, count = display.widget._frame, display.figures()["total_snapshots"]
    wait(lambda: display.figures()["total_snapshots"] > count + 400)
    assert display.widget._frame is frame


def zoom(view):
    response, waterfall = view._canvas.panels.response, view._canvas.panels.waterfall
    whole = waterfall.box.viewRange()[0]
    mouse(view._canvas, pixel_of(view, response, 5, -20), button=WHEEL_UP)
    wait(view._unzoom.isVisible)
    assert np.ptp(waterfall.box.viewRange()[0]) < np.ptp(whole)
    QtWidgets.QApplication.processEvents()
    mouse(view._unzoom, button=LEFT_BUTTON)
    wait(view._unzoom.isHidden)
    assert waterfall.box.viewRange()[0] == pytest.approx(whole)


def save(view, suffix):
    mouse(view._save, button=LEFT_BUTTON)
    dialog = wait(lambda: view._save_dialog)
    wait(lambda: dialog.isVisible() and dialog.windowHandle().isExposed())
    kinds = dialog.findChild(QtWidgets.QComboBox, "fileTypeCombo")
    if suffix not in kinds.currentText():
        index = kinds.findText(suffix, QtCore.Qt.MatchContains)
        kinds.setCurrentIndex(index)
        kinds.activated[int].emit(index)
    buttons = dialog.findChild(QtWidgets.QDialogButtonBox)
    mouse(buttons.button(QtWidgets.QDialogButtonBox.Save), button=LEFT_BUTTON)
    wait(dialog.isHidden)
    saved = wait(lambda: next(Path.cwd().glob(f"*{suffix}"), None))
    data = "" if suffix == ".png" else f", and its data as {saved.stem}.csv"
    assert view._messages.messages[0].text == f"Saved the picture as {saved}{data}."


def main():
    application = QtWidgets.QApplication([])
    assert application.platformName() == "xcb"
    samples = np.tile(through_paths(PROBE.samples, [(10, 1), (22.5, 0.5)]), 400)
    source = blocks.vector_source_c(samples + 0.01 * white_noise(len(samples)), True)
    graph, display = gr.top_block(), chanlab.display(PROBE, RATE_HZ, 0.2)
    throttle = blocks.throttle(gr.sizeof_gr_complex, RATE_HZ)
    graph.connect(source, throttle, chanlab.sliding_correlator(PROBE, RATE_HZ), display)

    window, view = QtWidgets.QScrollArea(widgetResizable=True), display.widget
    column = QtWidgets.QVBoxLayout(page := QtWidgets.QWidget())
    for widget in (*(QtWidgets.QSlider(QtCore.Qt.Horizontal) for _ in range(4)), view):
        column.addWidget(widget)
    window.setWidget(page)
    window.setGeometry(0, 0, 630, 430)
    window.show()
    with running(graph):
        wait(lambda: view._readouts.values["Delay spread"].text() == "5.0 µs")
        assert window.width() <= 1280 and window.height() <= 720
        assert view.visibleRegion().boundingRect() == view.rect()
        assert all(label.isVisible() for label in view._readouts.values.values())
        read_a_path(view)
        hold(display)
        zoom(view)
        save(view, ".png")
        save(view, ".pdf")
    sip.delete(window)


if __name__ == "__main__":
    main()
