"""A progress bar, which shows only on a terminal and only when the work is long."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from ..recordings.recording import Chunk, Extent, Recording

T = TypeVar("T")
Piece = TypeVar("Piece", bound=Chunk | Extent)


def _is_a_worker() -> bool:
    import multiprocessing

    return multiprocessing.parent_process() is not None


def with_progress(pieces: Iterable[Piece], total: int, label: str) -> Iterator[Piece]:
    """`total` is the number of frames in all of them."""
    if not sys.stderr.isatty() or _is_a_worker():
        yield from pieces
        return
    from tqdm import tqdm

    with tqdm(total=total, desc=label, unit="S", unit_scale=True, delay=0.5, leave=False) as bar:
        for piece in pieces:
            yield piece
            bar.update(piece.frames)


def chunks_with_progress(recording: Recording, label: str) -> Iterator[Chunk]:
    return with_progress(recording.chunks(), len(recording), label)


def counted(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    from tqdm import tqdm

    return tqdm(items, label, total, delay=0.5, leave=False, disable=not sys.stderr.isatty())
