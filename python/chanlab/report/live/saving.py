"""Saves a picture of the display, or its plots and data, and never in place of another file."""

import itertools
import time
from pathlib import Path
from typing import Any, NamedTuple

from PyQt5 import QtCore, QtWidgets

from ...base.units import printable
from .messages import Message, Severity
from .sketch import Sketch, sketched_figure

_KINDS = {
    "A picture of the window (*.png)": ".png",
    "The plots as PDF, with their data (*.pdf)": ".pdf",
    "The plots as SVG, with their data (*.svg)": ".svg",
}


class Moment(NamedTuple):
    """The display as it was at a click."""

    picture: Any
    sketches: list[Sketch]
    title: str


def _write_new(wanted: Path, contents: dict[str, bytes]) -> list[Path]:
    """Writes a file for each suffix. If any of their names is taken, all get a number."""
    stem = wanted.stem
    for number in itertools.count(2):
        written: list[Path] = []
        try:
            for suffix, content in contents.items():
                with (path := wanted.with_name(stem + suffix)).open("xb") as file:
                    written.append(path)
                    file.write(content)
            break
        except OSError as error:
            for path in written:
                path.unlink()  # half a picture would pass for a saved one
            if not isinstance(error, FileExistsError):
                raise
        stem = f"{wanted.stem}-{number}"
    return written


def _contents(moment: Moment, suffix: str) -> dict[str, bytes]:
    if suffix.lower() == ".png":
        buffer = QtCore.QBuffer()
        if not moment.picture.save(buffer, "PNG"):
            raise OSError(0, "Qt could not make a PNG of it")
        return {suffix: bytes(buffer.data())}
    from ..figures import file_of

    figure = sketched_figure(moment.sketches, moment.title)
    return {each: file_of(figure, each[1:].lower()) for each in (suffix, ".csv")}


def save_picture(moment: Moment, name: str, usual_suffix: str = ".png") -> Message:
    """The name's own suffix chooses the format, if it has one. Returns what to tell the user."""
    has_suffix = Path(name).suffix.lower() in _KINDS.values()
    wanted = Path(name if has_suffix else name + usual_suffix)
    try:
        path, *data = _write_new(wanted, _contents(moment, wanted.suffix))
    except OSError as error:
        text = f"The picture was not saved as {wanted}: {error.strerror}. Try another place."
        return Message(printable(text), Severity.FAULT)
    text = f"Saved the picture as {path}" + "".join(
        f", and its data as {each.name}" for each in data
    )
    if path == wanted:
        return Message(printable(f"{text}."))
    taken = wanted if wanted.exists() else wanted.with_suffix(".csv")
    return Message(printable(f"{text}, because {taken.name} exists already."), Severity.WARNING)


class SaveDialog(QtWidgets.QFileDialog):
    """A dialog that must not wait for its answer: the thread that shows it also stops a command's
    radios.
    """

    told = QtCore.pyqtSignal(object)

    def __init__(self, parent: QtWidgets.QWidget) -> None:
        super().__init__(parent, "Save picture", "", ";;".join(_KINDS))
        self.setAcceptMode(QtWidgets.QFileDialog.AcceptSave)
        # Its question about replacing a file would wait, and nothing is replaced anyway.
        self.setOption(QtWidgets.QFileDialog.DontConfirmOverwrite)
        self.setOption(QtWidgets.QFileDialog.DontUseNativeDialog)
        self._moment: Moment | None = None
        self.fileSelected.connect(self._save)

    def offer(self, moment: Moment) -> None:
        self._moment = moment
        self.selectFile(time.strftime("chanlab-%Y%m%d-%H%M%S") + _KINDS[self.selectedNameFilter()])
        self.open()

    def _save(self, name: str) -> None:
        assert self._moment is not None
        self.told.emit(save_picture(self._moment, name, _KINDS[self.selectedNameFilter()]))
