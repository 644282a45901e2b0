"""A recording of any format, read a piece at a time."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.notices import Notice
from .sample_types import CF32, SampleType, damage_warnings, repaired

CHUNK_SAMPLES = 1 << 17


class Segment(NamedTuple):
    first_byte: int
    size_bytes: int
    lost_before: int = 0  # samples, where the headers tell


class Chunk(NamedTuple):
    samples: Array  # a row for each channel
    lost_before: int

    @property
    def frames(self) -> int:
        return int(self.samples.shape[1])


class Extent(NamedTuple):
    """A chunk of one channel's cf32, which is still in its open file."""

    descriptor: int
    first_byte: int
    frames: int
    lost_before: int
    count_invalid: Callable[[int], None]  # its reader tells how many samples it had to repair


@dataclass(frozen=True)
class Marks:
    """What SigMF metadata says of the samples, and still holds for a copy aligned with them."""

    captures: Sequence[dict[str, Any]] = ()
    annotations: Sequence[dict[str, Any]] = ()
    global_fields: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Recording:
    files: tuple[Path, ...]
    open_data: Callable[[], AbstractContextManager[IO[bytes]]]
    sample_type: SampleType
    segments: list[Segment]
    channels: int = 1
    sample_rate_hz: float | None = None
    frequency_hz: float | None = None
    notes: list[Notice] = field(default_factory=list)
    sent: Any = None  # the probe, as its metadata names it
    start_utc: str | None = None  # of its first sample
    is_audio: bool = False  # its real samples stand for their analytic signal
    may_be_audio: bool = False  # if its samples are real; WAV and raw files are
    is_file: bool = True
    marks: Marks = field(default_factory=Marks)
    _invalid_samples: int = 0

    @property
    def _frame_bytes(self) -> int:
        return self.channels * self.sample_type.size

    def __len__(self) -> int:
        return sum(segment.size_bytes // self._frame_bytes for segment in self.segments)

    def losses(self) -> dict[str, int]:
        """Returns what its headers tell of dropped samples."""
        lost = [count for _, count in self.gaps()]
        return {"gaps": len(lost), "lost_samples": sum(lost)}

    def gaps(self) -> Iterator[tuple[int, int]]:
        """Returns the sample before which each lies, and how many were lost in it."""
        samples = 0
        for segment in self.segments:
            if segment.lost_before:
                yield samples, max(0, segment.lost_before)
            samples += segment.size_bytes // self._frame_bytes

    def warnings(self) -> list[Notice]:
        """Returns what is wrong with it, as far as it has been read."""
        is_real = not self.sample_type.is_complex and not self.is_audio
        return self.notes + ([Notice("real_samples")] if is_real else []) + self.damage()

    def damage(self) -> list[Notice]:
        found = []
        if (losses := self.losses())["gaps"]:
            after, _ = next(self.gaps())
            found.append(
                Notice(
                    "header_losses",
                    lost_samples=losses["lost_samples"],
                    gaps=losses["gaps"],
                    after=after,
                )
            )
        spare_bytes = self.segments[-1].size_bytes % self._frame_bytes
        return found + damage_warnings(self._invalid_samples, spare_bytes)

    def _cuts(self, size: int) -> Iterator[tuple[int, int, int]]:
        """Returns each chunk's first byte, its number of frames, and the samples lost before it."""
        frame_bytes = self._frame_bytes
        for first_byte, size_bytes, lost in self.segments:
            frames = size_bytes // frame_bytes
            for done in range(0, frames, size):
                yield first_byte + done * frame_bytes, min(size, frames - done), 0 if done else lost

    def _count_invalid(self, samples: int) -> None:
        self._invalid_samples += samples

    def chunks(self, size: int = CHUNK_SAMPLES) -> Iterator[Chunk]:
        self._invalid_samples = 0
        frame_bytes, next_byte = self._frame_bytes, None
        with self.open_data() as file:
            for first_byte, frames, lost in self._cuts(size):
                if first_byte != next_byte:  # a seek may be slow in a compressed file
                    file.seek(first_byte)
                content = file.read(frames * frame_bytes)
                next_byte = first_byte + len(content)
                whole = len(content) - len(content) % frame_bytes
                samples = self.sample_type.decode(content[:whole])
                if not self.sample_type.is_integer:
                    samples, invalid = repaired(samples)
                    self._count_invalid(invalid)
                yield Chunk(samples.reshape(-1, self.channels).T, lost)

    def chunks_or_extents(self, size: int) -> Iterator[Chunk | Extent]:
        """Native code reads a plain file faster by itself, so that is not read here."""
        if self.channels == 1 and self.sample_type == CF32 and self.is_file:
            with self.open_data() as file:
                if isinstance(getattr(file, "raw", None), io.FileIO):
                    self._invalid_samples = 0
                    for cut in self._cuts(size):
                        yield Extent(file.fileno(), *cut, self._count_invalid)
                    return
        yield from self.chunks(size)

    def read(self) -> Array:
        return np.concatenate([chunk.samples for chunk in self.chunks()], axis=1)
