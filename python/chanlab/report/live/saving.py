"""Saves a picture of the display, and never in place of another file."""

import itertools
import time
from pathlib import Path
from typing import Any

from PyQt5 import QtCore, QtWidgets

from ...base.units import printable
from .messages import Message, Severity


def _write_new(wanted: Path, content: bytes) -> Path:
    """If the name is taken, it gets a number."""
    path = wanted
    for number in itertools.count(2):
        try:
            file = path.open("xb")
            break
        except FileExistsError:
            path = wanted.with_stem(f"{wanted.stem}-{number}")
    try:
        with file:
            file.write(content)
    except OSError:
        path.unlink()  # half a picture would pass for a saved one
        raise
    return path


def save_picture(picture: Any, name: str) -> Message:
    """Returns what to tell the user."""
    wanted = Path(name if name.lower().endswith(".png") else f"{name}.png")
    buffer = QtCore.QBuffer()
    try:
        if not picture.save(buffer, "PNG"):
            raise OSError(0, "Qt could not make a PNG of it")
        path = _write_new(wanted, bytes(buffer.data()))
    except OSError as error:
        text = f"The picture was not saved as {wanted}: {error.strerror}. Try another place."
        return Message(printable(text), Severity.FAULT)
    if path != wanted:
        text = f"Saved the picture as {path}, because {wanted.name} exists already."
        return Message(printable(text), Severity.WARNING)
    return Message(printable(f"Saved the picture as {path}."))


class SaveDialog(QtWidgets.QFileDialog):
    """A dialog that must not wait for its answer: the thread that shows it also stops a command's
    radios.
    """

    told = QtCore.pyqtSignal(object)

    def __init__(self, parent: QtWidgets.QWidget) -> None:
        super().__init__(parent, "Save picture", "", "PNG pictures (*.png)")
        self.setAcceptMode(QtWidgets.QFileDialog.AcceptSave)
        # Its question about replacing a file would wait, and nothing is replaced anyway.
        self.setOption(QtWidgets.QFileDialog.DontConfirmOverwrite)
        self.setOption(QtWidgets.QFileDialog.DontUseNativeDialog)
        self._picture: Any = None
        self.fileSelected.connect(self._save)

    def offer(self, picture: Any) -> None:
        self._picture = picture
        self.selectFile(time.strftime("chanlab-%Y%m%d-%H%M%S.png"))
        self.open()

    def _save(self, name: str) -> None:
        self.told.emit(save_picture(self._picture, name))
