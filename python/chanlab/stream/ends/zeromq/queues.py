"""The samples that wait at one port."""

from collections import deque

import numpy as np

from ....base.arrays import Array
from ..end import Piece


class PieceQueue:
    def __init__(self) -> None:
        self.samples = 0
        self._pieces: deque[Piece] = deque()

    @property
    def first(self) -> Piece:
        return self._pieces[0]

    def append(self, piece: Piece) -> None:
        if len(piece.samples):
            self._pieces.append(piece)
            self.samples += len(piece.samples)

    def joined_start(self, most: int) -> Array:
        """Returns the first piece, and those of its sender that follow within `most` samples."""
        rows: list[Array] = []
        count = 0
        for piece in self._pieces:
            count += len(piece.samples)
            if rows and (count > most or piece.sender is not self.first.sender):
                break
            rows.append(piece.samples)
        return rows[0] if len(rows) == 1 else np.concatenate(rows)

    def drop(self, count: int) -> None:
        self.samples -= count
        while count:
            piece = self._pieces.popleft()
            if count < len(piece.samples):
                rest = Piece(piece.samples[count:], piece.position + count, piece.sender)
                self._pieces.appendleft(rest)
                return
            count -= len(piece.samples)
