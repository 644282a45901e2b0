"""Opens a recording by its name or its content."""

from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.overwriting import files_in
from ..base.quantities import LOWEST_USUAL_RATE_HZ, rate_hint, read_rate
from ..base.text_files import FileName
from . import file_meta, sigmf_files, wav
from .recording import Recording, Segment
from .sample_types import CF32, RAW_FORMATS, SampleType
from .standard_streams import is_standard


def looks_like_floats(content: bytes) -> bool:
    """Integers or text, read as floats, spread over dozens of orders of magnitude."""
    values = np.frombuffer(content[: len(content) // 4 * 4], "<f4")
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values[values != 0])
        return not len(sizes) or bool(np.mean((sizes > 1e-20) & (sizes < 1e7)) > 0.98)


def _open_raw(path: Path, sample_format: str | None) -> Recording:
    sample_type = SampleType.named(sample_format) if sample_format else None
    sample_type = sample_type or SampleType.of_extension(path)
    notes = []
    if sample_type is None:
        with path.open("rb") as file:
            if not looks_like_floats(file.read(1 << 16)):
                raise InputError(
                    f"its name does not tell its format; give --format ({', '.join(RAW_FORMATS)})"
                )
        notes.append(f"{path.name} was read as cf32; give --format if it is not")
    segments = [Segment(0, path.stat().st_size)]
    return Recording((path,), lambda: path.open("rb"), sample_type or CF32, segments, notes=notes)


def _open(path: Path, sample_format: str | None) -> Recording:
    if not path.exists() and Path(f"{path}{sigmf_files.META}").exists():
        path = Path(f"{path}{sigmf_files.META}")
    if not path.is_file():
        problem = "it is not a plain file" if path.exists() else "there is no such file"
        raise InputError(f"{problem}; give the name of a recording")
    if sigmf_files.is_pair(path) and (sigmf_files.pair_of(path)[0].exists() or not sample_format):
        return sigmf_files.open_pair(path)
    if path.name.lower().endswith(sigmf_files.ARCHIVES):
        return sigmf_files.open_archive(path)
    with path.open("rb") as file:
        start = file.read(file_meta.HEADER_BYTES)
    if wav.is_wav(start):
        return wav.open_wav(path)
    if headers := file_meta.header_file(path, start):
        return file_meta.open_file_meta(path, headers)
    return _open_raw(path, sample_format)


def open_recording(
    path: FileName, sample_format: str | None = None, *, takes_audio: bool = False
) -> Recording:
    """With `takes_audio`, mono WAV and real raw samples are marked as audio."""
    if is_standard(path) and not Path(path).exists():
        raise InputError("only emulate reads standard input; save the samples, and name the file")
    try:
        recording = _open(Path(path), sample_format)
        is_real = not recording.sample_type.is_complex
        recording.is_audio = (
            takes_audio and is_real and not sigmf_files.is_sigmf(recording.files[0])
        )
        if is_real and not takes_audio and recording.files[0].suffix.lower() == ".wav":
            raise InputError("it has 1 channel; give stereo, with I left and Q right")
        if not len(recording):
            raise InputError("it holds no samples; give a recording")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    if sample_format and SampleType.named(sample_format) != recording.sample_type:
        raise InputError(
            f"--format is {sample_format}, but {path} says that it is "
            f"{recording.sample_type.name}; leave --format out"
        )
    return recording


def usual_rate(rate_hz: float, name: str = "--rate") -> float:
    checked: float = read_rate(rate_hz, name)
    if checked < LOWEST_USUAL_RATE_HZ:
        raise InputError(f"{name} is {checked:g}, too low for a sample rate{rate_hint(checked)}")
    return checked


def sample_rate_of(recording: Recording, given_hz: float | None) -> float:
    stored_hz = recording.sample_rate_hz
    if given_hz is None:
        if stored_hz is None:
            raise InputError(
                f"{recording.files[0]} does not state its sample rate; give --rate in Hz"
            )
        return stored_hz
    given_hz = usual_rate(given_hz)
    if stored_hz is not None and abs(stored_hz / given_hz - 1) > 1e-9:
        recording.notes.append(
            f"--rate {given_hz:g} was used, though the file states {stored_hz:g} Hz"
        )
    return given_hz


def files_of_input(name: FileName | None) -> list[Path]:
    """Those of a recording or a stored sounding, for a check that none is overwritten."""
    if name is None:
        return []
    if Path(name).is_dir():
        return files_in(name)
    try:
        return list(_open(Path(name), None).files)
    except (InputError, OSError):  # its reader tells what is wrong
        return [Path(name)]
