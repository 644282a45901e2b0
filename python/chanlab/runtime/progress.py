"""A progress bar, which shows only on a terminal and only when the work is long."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

from ..formats.recording import CHUNK_SAMPLES, Chunk, Recording

T = TypeVar("T")


def _is_a_worker() -> bool:
    import multiprocessing

    return multiprocessing.parent_process() is not None


def chunks_with_progress(
    recording: Recording, label: str, size: int = CHUNK_SAMPLES
) -> Iterator[Chunk]:
    if not sys.stderr.isatty() or _is_a_worker():
        yield from recording.chunks(size)
        return
    from tqdm import tqdm

    with tqdm(
        total=len(recording), desc=label, unit="S", unit_scale=True, delay=0.5, leave=False
    ) as bar:
        for chunk in recording.chunks(size):
            yield chunk
            bar.update(chunk.samples.shape[1])


def counted(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    from tqdm import tqdm

    return tqdm(items, label, total, delay=0.5, leave=False, disable=not sys.stderr.isatty())
