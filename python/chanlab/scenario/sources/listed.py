"""Paths that the user lists."""

from dataclasses import dataclass

import numpy as np

from ..path import Path
from .source import DrawnPaths, PathSource


@dataclass(frozen=True)
class ListedPaths(PathSource):
    paths: tuple[Path, ...]

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        return DrawnPaths(self.paths)
