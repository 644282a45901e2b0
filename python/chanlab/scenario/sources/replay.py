"""Paths that a stored sounding measured."""

import pathlib
from dataclasses import dataclass

import numpy as np

from ...base.overwriting import files_in
from ...base.records import Record, flag, key, number, positive, required, text
from ..path import Path
from .source import DrawnPaths, PlayedSource


@dataclass(frozen=True, kw_only=True)
class Replay(Record, PlayedSource):
    """Plays the responses of a stored sounding, at any sample rate, interpolated in time.

    A replay is true within the flat part of the probe's band.
    It does not go with `timeline`, `walk` or `polarization`.

    Args:
        sounding: The folder of the stored sounding. In a scenario file, it counts from that file's
            own folder.
        loop: Whether the end fades into the start, so that the replay repeats. Otherwise the last
            response holds.
        duration_s: Plays only so much, from the start. Without it the whole sounding plays.
        lead_s: How late the first path comes, so that its pulse is whole. Without it, that is 16
            chips of the probe.
    """

    sounding: str = required(text)
    loop: bool = key(flag, False)
    duration_s: float | None = key(positive())
    lead_s: float | None = key(number(0))

    excludes = ("timeline", "walk", "polarization")

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        """One plain path holds the place. The emulator's compiler reads the responses."""
        return DrawnPaths((Path(spectrum="static"),))

    def files(self) -> list[pathlib.Path]:
        return files_in(self.sounding)

    def found_from(self, folder: pathlib.Path) -> "Replay":
        return self.replace(sounding=folder / self.sounding)
