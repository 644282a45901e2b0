"""A progress bar, which shows only on a terminal and only when the work is long."""

import sys
from collections.abc import Iterator

from ..formats.recording import Chunk, Recording


def chunks_with_progress(recording: Recording, label: str) -> Iterator[Chunk]:
    if not sys.stderr.isatty():
        yield from recording.chunks()
        return
    from tqdm import tqdm

    with tqdm(
        total=len(recording), desc=label, unit="S", unit_scale=True, delay=0.5, leave=False
    ) as bar:
        for chunk in recording.chunks():
            yield chunk
            bar.update(chunk.samples.shape[1])
