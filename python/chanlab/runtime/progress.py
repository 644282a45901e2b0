"""A progress bar, which shows only on a terminal and only when the work is long."""

import multiprocessing
import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from ..formats.recording import Chunk, Recording

T = TypeVar("T")


def chunks_with_progress(recording: Recording, label: str) -> Iterator[Chunk]:
    if not sys.stderr.isatty() or multiprocessing.parent_process():
        yield from recording.chunks()
        return
    from tqdm import tqdm

    with tqdm(
        total=len(recording), desc=label, unit="S", unit_scale=True, delay=0.5, leave=False
    ) as bar:
        for chunk in recording.chunks():
            yield chunk
            bar.update(chunk.samples.shape[1])


def counted(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    from tqdm import tqdm

    return tqdm(items, label, total, delay=0.5, leave=False, disable=not sys.stderr.isatty())
