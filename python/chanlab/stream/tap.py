"""Recordings of what passes through sockets and radios."""

import dataclasses
import urllib.parse
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from ..base.errors import refusal
from ..base.notices import Notice
from ..recordings.iq_output import SampleWriter, create_recording, files_written, names_its_type
from ..recordings.sigmf_files import META, is_sigmf
from .ends.end import Piece, Sink
from .options import EndSpec, is_radio_or_socket

E = TypeVar("E", bound=EndSpec)


@dataclass
class Taps:
    """Gives ends their recordings, whose names all start as `name` does."""

    name: Path
    files: list[Path] = dataclasses.field(default_factory=list)

    def _path(self, label: str) -> Path:
        has_type = names_its_type(self.name) or is_sigmf(self.name) or self.name.suffix == ".npy"
        stem, suffix = (self.name.stem, self.name.suffix) if has_type else (self.name.name, META)
        return self.name.parent / f"{stem}-{urllib.parse.quote(label, safe='')}{suffix}"

    def on(self, end: E, label: str, carrier_hz: float | None = None) -> E:
        """Returns the end with a tap, if it is a socket or a radio."""
        if not is_radio_or_socket(end.address):
            return end
        path = self._path(label)
        self.files += files_written(path)

        def create(rate_hz: float) -> AbstractContextManager[SampleWriter]:
            return create_recording(
                path,
                description=f"What passed through {end.address}",
                channels=end.channels,
                sample_rate_hz=rate_hz,
                frequency_hz=end.tuning.frequency_hz or carrier_hz,
            )

        return dataclasses.replace(end, tap=create)

    def refuse_if_unused(self) -> None:
        if not self.files:
            raise refusal("nothing_to_tap")


class Tap(Sink):
    """A recording that fails only stops growing, since the run matters more."""

    def __init__(self, file: Sink, address: str) -> None:
        self._file, self._address = file, address
        self._failure: list[Notice] = []

    def write(self, piece: Piece) -> None:
        try:
            if not self._failure:
                self._file.write(piece)
        except OSError as error:
            self._failure.append(Notice("tap_failed", address=self._address, error=error))

    def alerts(self) -> list[Notice]:
        return self._failure

    def warnings(self) -> list[Notice]:
        of_file = [each.about(f"the tap of {self._address}") for each in self._file.warnings()]
        return self._failure + of_file
