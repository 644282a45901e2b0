"""The samples of a recording that interferes, as its file holds them."""

import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...base.arrays import Array
from ...base.errors import refusal
from ...base.memory import check_memory
from ...base.notices import Notice
from ...recordings import sigmf_files
from ...recordings.iq_input import open_recording, sample_rate_of
from ...recordings.recording import Recording

_BYTES_PER_SAMPLE = 24  # The samples are held as read, as scaled, and in the engine.


@dataclass(frozen=True, eq=False)
class Capture:
    samples: Array  # complex64 and read-only, with a peak of 1
    rate_hz: float
    is_real: bool
    warnings: tuple[Notice, ...]


def files_of(file: Path) -> list[Path]:
    """Returns the file, and those that go with it. It opens none of them."""
    named = file if sigmf_files.is_pair(file) else Path(f"{file}{sigmf_files.META}")
    others = (*sigmf_files.pair_of(named), Path(f"{file}.hdr"))
    return [file, *(each for each in others if each != file and each.is_file())]


def _first_samples(recording: Recording, count: int) -> Array:
    check_memory(_BYTES_PER_SAMPLE * count, Notice("play_less_of_it"))
    samples, done = np.zeros(count, np.complex64), 0
    for chunk in recording.chunks():
        part = chunk.samples[0, : count - done]
        samples[done : done + len(part)] = part
        done += len(part)
        if done == count:
            break
    return samples[:done]


@functools.lru_cache(maxsize=2)
def _read(
    file: Path,
    sample_format: str | None,
    given_rate_hz: float | None,
    duration_s: float | None,
    version: object,
) -> Capture:
    """`version` only keeps the cache from answering for a file that has changed."""
    recording = open_recording(file, sample_format, takes_audio=True)
    if recording.channels > 1:
        raise refusal("interferer_channels", file=file, channels=recording.channels)
    rate_hz, count = sample_rate_of(recording, given_rate_hz), len(recording)
    if duration_s is not None:
        count = min(count, max(1, round(duration_s * rate_hz)))
    samples = _first_samples(recording, count)
    peak = float(np.abs(samples).max(initial=0))
    if peak == 0:
        raise refusal("interferer_all_zeros", file=file)
    samples /= peak
    samples.flags.writeable = False
    is_real = not recording.sample_type.is_complex
    return Capture(samples, rate_hz, is_real, (*recording.notes, *recording.damage()))


def read_capture(
    file: Path, sample_format: str | None, rate_hz: float | None, duration_s: float | None
) -> Capture:
    """The last few results are kept until their files change."""
    states = [each.stat() for each in files_of(file) if each.is_file()]
    version = tuple((each.st_ino, each.st_size, each.st_mtime_ns) for each in states)
    return _read(file, sample_format, rate_hz, duration_s, version)
