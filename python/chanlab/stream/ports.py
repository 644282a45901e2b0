"""The sources and sinks as the pump takes them."""

from typing import Any

import numpy as np

from ..base.arrays import Array, from_db
from .ends.end import Piece, Sink, Source
from .lag import Lag


class Input:
    """A source that is waited for until it ends, and is silence from then on."""

    def __init__(self, source: Source, ports: int, repeats: bool = False) -> None:
        self.source, self.repeats, self.has_ended = source, repeats, False
        self.samples = 0  # These are its own samples that the engine has taken.
        self.tap: Sink | None = None
        self._ports = ports
        self._rest = Piece(np.zeros((ports, 0), np.complex64))

    @property
    def is_catching_up(self) -> bool:
        """Whether what it sends now still belongs to the past."""
        return False

    def _read(self) -> Piece | None:
        return self.source.read()

    def ready(self) -> int | None:
        """Counts the samples in hand. That is 0 if it must be waited for, and None for silence."""
        try:
            while not (self._rest.samples.shape[1] or self.has_ended) and (piece := self._read()):
                self._rest = piece
        except EOFError:
            self.has_ended = True
        return None if self.has_ended else self._rest.samples.shape[1]

    def take(self, count: int) -> Piece:
        samples, position, sender, _ = self._rest
        self._rest = Piece(samples[:, count:], position + count, sender)
        self.samples += count
        return Piece(samples[:, :count], position, sender)

    def record(self, samples: Array | None, count: int) -> None:
        """Silence is recorded too, so that a tap keeps the engine's time."""
        if self.tap:
            if samples is None:
                samples = np.zeros((self._ports, count), np.complex64)
            self.tap.write(Piece(samples))

    def waitables(self) -> list[Any]:
        return [] if self._rest.samples.shape[1] or self.has_ended else self.source.waitables()


class Output:
    """A sink that is waited for whenever it is full."""

    def __init__(self, sink: Sink, lag: Lag, headroom_db: float) -> None:
        self.sink, self.lag = sink, lag
        self.tap: Sink | None = None
        self._gain = np.float32(from_db(-headroom_db) ** 0.5)

    @property
    def is_full(self) -> bool:
        return not self.sink.has_room

    def record(self, samples: Array) -> None:
        if self.tap and samples.shape[1]:
            self.tap.write(Piece(samples * self._gain))

    def put(self, samples: Array, origin: Piece | None) -> None:
        """Writes what the lag has just released.

        Positions count as the peer does that sent `origin`, or else as the engine does.
        """
        if not (count := samples.shape[1]):
            return
        scaled = samples if self._gain == 1 else samples * self._gain
        if origin and origin.sender:
            self.sink.write(origin._replace(samples=scaled))
        else:
            self.sink.write(Piece(scaled, self.lag.released - count))
