"""Writes raw, SigMF or WAV recordings. A file appears only once it is whole."""

import contextlib
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.text_files import FileName, replacing
from . import sigmf_files, wav
from .sample_types import SampleType
from .standard_streams import StandardOutput, is_standard

_NOT_WRITTEN = (".gz", ".xz", ".zip", ".yaml", ".yml", ".json")


class SampleWriter:
    def __init__(self, file: IO[bytes] | StandardOutput, sample_type: SampleType) -> None:
        self._file, self._sample_type = file, sample_type
        self.clipped_values = 0

    def write(self, samples: Array) -> None:
        """One stream, or a row for each channel."""
        values, clipped = self._sample_type.encode(samples.T.reshape(-1))
        if len(values):
            self._file.write(values.data)
        self.clipped_values += clipped

    def warnings(self) -> list[str]:
        if not self.clipped_values:
            return []
        remedy = "write floats, or lower the gain"
        return [f"{self.clipped_values} values were clipped at full scale; {remedy}"]


def files_written(path: FileName) -> tuple[Path, ...]:
    if is_standard(path):
        return ()
    return sigmf_files.pair_of(Path(path)) if sigmf_files.is_pair(Path(path)) else (Path(path),)


@contextlib.contextmanager
def _sigmf_data_file(path: Path, metadata: str) -> Iterator[Path]:
    if sigmf_files.is_pair(path):
        meta_file, data_file = sigmf_files.pair_of(path)
        with replacing(meta_file) as meta, replacing(data_file) as data:
            meta.write_text(metadata, encoding="utf-8")
            yield data
        return
    with replacing(path) as archive:
        part = archive.with_suffix(".part")
        try:
            with tarfile.open(archive, "w") as tar:
                part.write_text(metadata, encoding="utf-8")
                tar.add(part, f"{path.stem}/{path.stem}{sigmf_files.META}")
                yield part
                tar.add(part, f"{path.stem}/{path.stem}{sigmf_files.DATA}")
        finally:
            part.unlink(missing_ok=True)


def names_real_samples(name: FileName) -> bool:
    named = SampleType.of_extension(Path(name))
    return not named.is_complex if named else _is_wav(name)


def _is_wav(name: FileName) -> bool:
    return Path(name).suffix.lower() == ".wav"


def output_type(name: FileName, sample_format: str | None, is_audio: bool) -> SampleType:
    """The extension tells the type; `sample_format` is for a name that does not."""
    suffix = Path(name).suffix
    if suffix.lower() in _NOT_WRITTEN:
        raise InputError(f"cannot write samples as {suffix}; use .sigmf-meta or .cf32")
    if names_real_samples(name) and not is_audio:
        raise InputError(
            f"cannot write complex samples as {suffix}, which is for mono audio; "
            "use .sigmf-meta or .cf32"
        )
    sample_type = SampleType.of_extension(Path(name)) or SampleType.named(sample_format or "cf32")
    if not is_audio and (not sample_type.is_complex or sample_type.is_packed):
        raise InputError(f"--format is {sample_format}; write cf32 or ci16")
    if sample_type.is_packed and not _is_wav(name):
        return SampleType.named("ri32")  # only WAV has samples of three bytes
    return sample_type


@contextlib.contextmanager
def _mono_wav(path: Path, sample_type: SampleType, rate_hz: float) -> Iterator[IO[bytes]]:
    wav.check_writable(sample_type, rate_hz)
    with replacing(path) as temporary, temporary.open("wb") as file:
        file.write(wav.mono_header(sample_type, rate_hz, None))
        yield file
        wav.complete_mono_file(file, sample_type, rate_hz)


@contextlib.contextmanager
def create_recording(
    name: FileName,
    *,
    description: str,
    sample_format: str | None = None,
    channels: int = 1,
    sample_rate_hz: float | None = None,
    frequency_hz: float | None = None,
    own_fields: dict[str, Any] | None = None,
    is_audio: bool = False,
) -> Iterator[SampleWriter]:
    """The name "-" is standard output. Only audio may be written as real samples."""
    path, sample_type = Path(name), output_type(name, sample_format, is_audio)
    is_sigmf = sigmf_files.is_sigmf(path)
    if channels > 1 and not is_sigmf:
        example = (
            "out" + sigmf_files.META if is_standard(name) else path.with_suffix(sigmf_files.META)
        )
        raise InputError(
            f"a raw file cannot tell its {channels} channels apart; name the output {example}"
        )
    with contextlib.ExitStack() as stack:
        file: IO[bytes] | StandardOutput
        if is_standard(name):
            file = stack.enter_context(contextlib.closing(StandardOutput()))
        elif _is_wav(name):
            file = stack.enter_context(_mono_wav(path, sample_type, sample_rate_hz or 0))
        else:
            destination = replacing(path)
            if is_sigmf:
                metadata = sigmf_files.metadata_text(
                    sample_type,
                    channels,
                    sample_rate_hz,
                    frequency_hz,
                    description,
                    own_fields or {},
                )
                destination = _sigmf_data_file(path, metadata)
            file = stack.enter_context(stack.enter_context(destination).open("wb"))
        yield SampleWriter(file, sample_type)
