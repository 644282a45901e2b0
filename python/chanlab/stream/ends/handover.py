"""A bounded queue between two threads, as a sink for one and a source for the other."""

import contextlib
import os
import threading
from typing import Any

import numpy as np

from .end import Piece, Sink, Source


class _Bell:
    """A descriptor that is readable once it has rung, so that a thread can wait among sockets."""

    def __init__(self) -> None:
        self.descriptor, self._writing = os.pipe()
        for each in (self.descriptor, self._writing):
            os.set_blocking(each, False)

    def ring(self) -> None:
        with contextlib.suppress(BlockingIOError):
            os.write(self._writing, b"\0")

    def silence(self) -> None:
        with contextlib.suppress(BlockingIOError):
            os.read(self.descriptor, 1 << 16)

    def close(self) -> None:
        os.close(self.descriptor)
        os.close(self._writing)


class Handover:
    """A queue that has room while fewer than `capacity` samples wait.

    Close it when both threads are done.
    """

    def __init__(self, capacity: int) -> None:
        self.pieces: list[Piece] = []
        self.capacity, self.waiting, self.has_ended = capacity, 0, False
        self.lock, self.given, self.taken = threading.Lock(), _Bell(), _Bell()
        self.sink, self.source = _Giving(self), _Taking(self)

    def end(self) -> None:
        self.has_ended = True
        self.given.ring()

    def close(self) -> None:
        self.given.close()
        self.taken.close()


class _Giving(Sink):
    def __init__(self, queue: Handover) -> None:
        self._queue = queue

    def serve(self) -> None:
        self._queue.taken.silence()

    def waitables(self) -> list[Any]:
        return [self._queue.taken.descriptor]

    @property
    def has_room(self) -> bool:
        return self._queue.waiting < self._queue.capacity

    @property
    def is_drained(self) -> bool:
        return not self._queue.waiting

    def write(self, piece: Piece) -> None:
        with self._queue.lock:
            self._queue.pieces.append(piece)
            self._queue.waiting += piece.samples.shape[1]
        self.samples += piece.samples.shape[1]
        self._queue.given.ring()


class _Taking(Source):
    def __init__(self, queue: Handover) -> None:
        self._queue = queue

    def serve(self) -> None:
        self._queue.given.silence()

    def waitables(self) -> list[Any]:
        return [self._queue.given.descriptor]

    def read(self) -> Piece | None:
        """All that waits comes as one piece, so a reader that falls behind has fewer to handle."""
        with self._queue.lock:
            pieces, self._queue.pieces, self._queue.waiting = self._queue.pieces, [], 0
            if not pieces and self._queue.has_ended:
                raise EOFError
        if not pieces:
            return None
        self._queue.taken.ring()
        samples = np.concatenate([piece.samples for piece in pieces], axis=1)
        self.samples += samples.shape[1]
        return Piece(samples)
