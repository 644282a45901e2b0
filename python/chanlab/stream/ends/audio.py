"""A source of real audio, as one of its analytic signal."""

from typing import Any

from ...base.notices import Notice
from ...recordings.analytic import AnalyticSignal
from .end import Piece, Source


class AudioSource(Source):
    def __init__(self, real: Source, sample_rate_hz: float, channels: int) -> None:
        self._real, self._analytic = real, AnalyticSignal(sample_rate_hz, channels)
        self._has_ended = self._is_cut_short = False

    def waitables(self) -> list[Any]:
        return self._real.waitables()

    def warnings(self) -> list[Notice]:
        return self._real.warnings()

    def cut_short(self) -> bool:
        self._is_cut_short = True
        return True

    def read(self) -> Piece | None:
        if self._has_ended:
            raise EOFError
        try:
            if self._is_cut_short:
                raise EOFError
            if (audio := self._real.read()) is None:
                return None
            samples = self._analytic.push(audio.samples)
        except EOFError:
            samples, self._has_ended = self._analytic.finish(), True
        piece = Piece(samples, self.samples)
        self.samples += samples.shape[1]
        return piece
