"""Writes raw or SigMF recordings, which appear only once they are whole."""

import contextlib
import tarfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

from ..base.arrays import Array
from ..base.errors import InputError
from ..base.text_files import FileName, replacing
from . import sigmf_files
from .sample_types import CF32, SampleType

_NOT_WRITTEN = (".wav", ".gz", ".xz", ".zip", ".yaml", ".yml", ".json")


class SampleWriter:
    def __init__(self, file: IO[bytes], sample_type: SampleType) -> None:
        self._file, self._sample_type = file, sample_type
        self._clipped = 0

    def write(self, samples: Array) -> None:
        """One stream, or a row for each channel."""
        values, clipped = self._sample_type.encode(samples.T.reshape(-1))
        self._file.write(values.data)
        self._clipped += clipped

    def warnings(self) -> list[str]:
        if not self._clipped:
            return []
        return [f"{self._clipped} values were clipped at full scale; write cf32, or lower the gain"]


def files_written(path: FileName) -> tuple[Path, ...]:
    return sigmf_files.pair_of(Path(path)) if sigmf_files.is_pair(Path(path)) else (Path(path),)


def refuse_to_overwrite(outputs: Iterable[Path], inputs: Iterable[FileName]) -> None:
    sources = [Path(source) for source in inputs]
    for output in outputs:
        for source in sources:
            if output.exists() and source.exists() and output.samefile(source):
                raise InputError(f"the output {output} is the input {source}; give another name")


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
) -> Iterator[SampleWriter]:
    """The extension tells the format; `sample_format` is for a name that does not."""
    path = Path(name)
    if path.suffix.lower() in _NOT_WRITTEN:
        raise InputError(f"cannot write samples as {path.suffix}; use .sigmf-meta or .cf32")
    is_sigmf = sigmf_files.is_pair(path) or path.suffix.lower() == ".sigmf"
    if channels > 1 and not is_sigmf:
        raise InputError(
            f"a raw file cannot tell its {channels} channels apart; "
            f"name the output {path.with_suffix(sigmf_files.META)}"
        )
    sample_type = SampleType.of_extension(path) or SampleType.named(sample_format or CF32.name)
    if not sample_type.is_complex or sample_type.is_packed:
        raise InputError(f"--format is {sample_format}; write cf32 or ci16")
    destination = replacing(path)
    if is_sigmf:
        metadata = sigmf_files.metadata_text(
            sample_type, channels, sample_rate_hz, frequency_hz, description, own_fields or {}
        )
        destination = _sigmf_data_file(path, metadata)
    with destination as data_file, data_file.open("wb") as file:
        yield SampleWriter(file, sample_type)
