"""Paths that a stored sounding measured."""

import pathlib
from dataclasses import dataclass

import numpy as np

from ...base.records import Record, flag, key, number, positive, required, text
from ..path import Path
from .source import DrawnPaths, PathSource


@dataclass(frozen=True, kw_only=True)
class Replay(Record, PathSource):
    sounding: str = required(text)
    loop: bool = key(flag, False)
    duration_s: float | None = key(positive())
    lead_s: float | None = key(number(0))

    excludes = ("timeline", "walk", "polarization")

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        """One plain path holds the place. The emulator's compiler reads the responses."""
        return DrawnPaths((Path(spectrum="static"),))

    def found_from(self, folder: pathlib.Path) -> "Replay":
        return self.replace(sounding=folder / self.sounding)
