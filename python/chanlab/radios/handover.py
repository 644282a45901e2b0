"""A bounded queue between two threads, as a sink for one and a source for the other."""

import contextlib
import os
import threading
from collections import deque
from typing import Any

from .ends import Piece, Sink, Source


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
    """It has room while fewer than `capacity` samples wait. Close it when both threads are done."""

    def __init__(self, capacity: int) -> None:
        self.pieces: deque[Piece] = deque()
        self.capacity, self.waiting, self.has_ended = capacity, 0, False
        self.lock, self.given, self.taken = threading.Lock(), _Bell(), _Bell()
        self.sink, self.source = _Giving(self), _Taking(self)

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
        with self._queue.lock:
            if not self._queue.pieces:
                if self._queue.has_ended:
                    raise EOFError
                return None
            piece = self._queue.pieces.popleft()
            self._queue.waiting -= piece.samples.shape[1]
        self.samples += piece.samples.shape[1]
        self._queue.taken.ring()
        return piece
