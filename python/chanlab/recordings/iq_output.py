"""Writes recordings. A file appears only once it is whole."""

import contextlib
import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..base.arrays import Array, to_db
from ..base.errors import refusal
from ..base.notices import Notice
from ..base.text_files import FileName, replacing
from ..tables import npy_header
from . import npy, sdriq, sigmf_files, wav
from .recording import Marks
from .sample_file import Framing, SampleFile, sample_file, sigmf_archive
from .sample_types import SampleType
from .standard_streams import PipeOutput, is_standard

_NOT_WRITTEN = (".gz", ".xz", ".zip", ".yaml", ".yml", ".json")
_OTHER_FORMATS = (".npz", ".mat", ".csv", ".txt", ".h5", ".hdf5", ".flac")
_LEAST_OVER_ROUNDING_DB = 30


class SampleWriter:
    def __init__(self, file: SampleFile | PipeOutput, sample_type: SampleType, suffix: str) -> None:
        self._file, self._sample_type, self._suffix = file, sample_type, suffix
        self.clipped_values, self._energy, self._rounding_energy = 0, 0.0, 0.0

    @property
    def samples_in_file(self) -> int:
        return self._file.samples if isinstance(self._file, SampleFile) else 0

    def write(self, samples: Array) -> None:
        """Writes one stream, or a row for each channel."""
        encoded = self._sample_type.encode(samples.T.reshape(-1))
        if len(encoded.values):
            self._file.write(encoded.values.data)
        self.clipped_values += encoded.clipped_values
        self._energy += encoded.energy
        self._rounding_energy += encoded.rounding_energy

    def warnings(self, has_headroom: bool = True) -> list[Notice]:
        """Without an option for headroom, the remedy for clipping is the user's own gain."""
        found, lower = [], Notice("raise_headroom" if has_headroom else "lower_the_gain")
        if self._suffix in _OTHER_FORMATS:
            found.append(
                Notice(
                    "raw_output_misnamed",
                    sample_type=self._sample_type.short_name,
                    suffix=self._suffix,
                )
            )
        if self.clipped_values:
            found.append(Notice("output_clipped", count=self.clipped_values, remedy=lower))
        over_rounding_db = to_db(self._energy) - to_db(self._rounding_energy)
        if self._energy and over_rounding_db < _LEAST_OVER_ROUNDING_DB:
            found.append(
                Notice(
                    "output_near_rounding",
                    over_rounding_db=over_rounding_db,
                    sample_type=self._sample_type.short_name,
                )
            )
        return found


def files_written(path: FileName) -> tuple[Path, ...]:
    if is_standard(path):
        return ()
    return sigmf_files.pair_of(Path(path)) if sigmf_files.is_pair(Path(path)) else (Path(path),)


def names_real_samples(name: FileName) -> bool:
    named = SampleType.of_extension(Path(name))
    return not named.is_complex if named else _is_wav(name)


def _is_wav(name: FileName) -> bool:
    return _suffix(name) == ".wav"


def _suffix(name: FileName) -> str:
    return Path(name).suffix.lower()


def _sdriq_type(sample_format: str | None) -> SampleType:
    is_short = sample_format and SampleType.named(sample_format).component.itemsize <= 2
    return sdriq.TYPES[16 if is_short else 24]


def names_its_type(name: FileName) -> bool:
    return SampleType.of_extension(Path(name)) is not None


def output_type(name: FileName, sample_format: str | None, is_audio: bool) -> SampleType:
    """The extension tells the type; `sample_format` is for a name that does not."""
    suffix = Path(name).suffix
    if suffix.lower() in _NOT_WRITTEN:
        raise refusal("unwritable_extension", suffix=suffix)
    if names_real_samples(name) and not is_audio:
        raise refusal("complex_as_audio", suffix=suffix)
    if suffix.lower() == sdriq.SUFFIX:
        return _sdriq_type(sample_format)
    sample_type = SampleType.of_extension(Path(name)) or SampleType.named(sample_format or "cf32")
    if not is_audio and (not sample_type.is_complex or sample_type.is_packed):
        raise refusal("complex_as_real", sample_format=sample_format)
    if sample_type.is_packed and not _is_wav(name):
        return SampleType.named(sample_type.writable_name)  # only WAV has samples of three bytes
    return sample_type


def _framing_of(
    path: Path,
    sample_type: SampleType,
    channels: int,
    rate_hz: float | None,
    tuned_hz: float | None,
) -> Framing | None:
    if _is_wav(path):
        wav.check_writable(sample_type, rate_hz or 0)
        header = functools.partial(wav.mono_header, sample_type, rate_hz or 0)
        return Framing(header, lambda size: bytes(size % 2))
    if _suffix(path) == npy_header.SUFFIX:
        npy.check_writable(sample_type, channels)
        return Framing(functools.partial(npy.header, sample_type, channels))
    if _suffix(path) == sdriq.SUFFIX:
        fixed = sdriq.header(sample_type, rate_hz, tuned_hz)
        return Framing(lambda _: fixed)
    return None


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
    marks: Marks | None = None,
) -> Iterator[SampleWriter]:
    """The name "-" is standard output. Only audio may be written as real samples."""
    path, sample_type = Path(name), output_type(name, sample_format, is_audio)
    is_sigmf = sigmf_files.is_sigmf(path)
    if channels > 1 and not is_sigmf and _suffix(path) != npy_header.SUFFIX:
        example = (
            "out" + sigmf_files.META if is_standard(name) else path.with_suffix(sigmf_files.META)
        )
        raise refusal("raw_has_one_channel", channels=channels, example=example)
    framing = _framing_of(path, sample_type, channels, sample_rate_hz, frequency_hz)
    with contextlib.ExitStack() as stack:
        if is_sigmf:
            metadata = sigmf_files.metadata_text(
                sample_type,
                channels,
                sample_rate_hz,
                frequency_hz,
                description,
                own_fields or {},
                marks,
            ).encode()
            if sigmf_files.is_pair(path):
                meta_file, path = sigmf_files.pair_of(path)
                stack.enter_context(replacing(meta_file)).write_bytes(metadata)
            else:
                framing = sigmf_archive(path.stem, metadata)
        file: SampleFile | PipeOutput
        if is_standard(name) or (path.is_fifo() and not framing):
            file = stack.enter_context(
                contextlib.closing(PipeOutput(None if is_standard(name) else path))
            )
        else:
            frame_bytes = channels * sample_type.size
            file = stack.enter_context(sample_file(path, framing or Framing(), frame_bytes))
        yield SampleWriter(file, sample_type, _suffix(name))
