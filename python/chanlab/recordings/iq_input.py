"""Opens a recording by its name or its content."""

from pathlib import Path

from ..base.errors import InputError, refusal
from ..base.notices import Notice, Option
from ..base.overwriting import files_in
from ..base.quantities import LOWEST_USUAL_RATE_HZ, rate_hint, read_rate
from ..base.text_files import FileName
from ..tables.signatures import Kind, kind_of, start_of
from . import file_meta, npy, sdriq, sigmf_files, wav
from .likely_type import FRAME_BYTES, likelier_type, looks_like_floats, wrong_type_warnings
from .recording import Recording, Segment
from .sample_types import CF32, RAW_FORMATS, SampleType
from .sigmf_archives import open_archive
from .standard_streams import is_standard

_EXCERPTS = 8  # The file is read at so many places.
_EXCERPT_BYTES = 8192  # Each gives enough values to judge by.
_REMEDIES = {
    Kind.TEXT: "save the samples with numpy.save, or name SigMF metadata .sigmf-meta",
    Kind.MAT: "save the samples with numpy.save, or give responses to `chanlab analyze`",
    Kind.AUDIO: "convert it to WAV",
}


def _excerpts(path: Path) -> bytes:
    """Takes bytes from all along the file, since it may begin with silence."""
    step = max(_EXCERPT_BYTES, path.stat().st_size // _EXCERPTS // FRAME_BYTES * FRAME_BYTES)
    content = b""
    with path.open("rb") as file:
        for index in range(_EXCERPTS):
            file.seek(index * step)
            content += file.read(_EXCERPT_BYTES)
    return content


def unknown_format(content: bytes, subject: str) -> InputError:
    likely = likelier_type(content, CF32)
    hint = f", and its samples look like {likely.short_name}" if likely else ""
    return refusal("unknown_format", subject=subject, hint=hint, raw_formats=RAW_FORMATS)


def _open_raw(path: Path, sample_format: str | None) -> Recording:
    sample_type = SampleType.named(sample_format) if sample_format else None
    sample_type, content = sample_type or SampleType.of_extension(path), _excerpts(path)
    notes = []
    if sample_type is None:
        if not looks_like_floats(content):
            if path.suffix.lower() == sdriq.SUFFIX:
                raise refusal("damaged_sdriq")
            raise unknown_format(content, "its name")
        notes.append(Notice("cf32_assumed", name=path.name))
    sample_type = sample_type or CF32
    return Recording(
        (path,),
        lambda: path.open("rb"),
        sample_type,
        [Segment(0, path.stat().st_size)],
        notes=wrong_type_warnings(path.name, content, sample_type) or notes,
        may_be_audio=True,
    )


def _open(path: Path, sample_format: str | None) -> Recording:
    if not path.exists() and Path(f"{path}{sigmf_files.META}").exists():
        path = Path(f"{path}{sigmf_files.META}")
    if not path.is_file():
        problem = "it is not a plain file" if path.exists() else "there is no such file"
        raise refusal("not_a_recording", problem=problem)
    if sigmf_files.is_pair(path) and (sigmf_files.pair_of(path)[0].exists() or not sample_format):
        return sigmf_files.open_pair(path)
    start = start_of(path)
    kind = kind_of(start)
    if kind == Kind.WAV:
        return wav.open_wav(path)
    if kind == Kind.NPY:
        return npy.open_npy(path)
    if kind == Kind.SDRIQ:
        return sdriq.open_sdriq(path, start)
    if kind == Kind.ZIP and path.suffix.lower() == ".npz":
        raise refusal("set_of_arrays")
    if kind in (Kind.ZIP, Kind.TAR, Kind.COMPRESSED) or path.name.lower().endswith(
        sigmf_files.ARCHIVES
    ):
        return open_archive(path)
    if headers := file_meta.header_file(path, start[: file_meta.HEADER_BYTES]):
        return file_meta.open_file_meta(path, headers)
    if kind and not sample_format:
        raise refusal(
            "other_kind_of_file", kind=kind, remedy=_REMEDIES.get(kind, "give a recording")
        )
    recording = _open_raw(path, sample_format)
    if kind:
        recording.notes = [Notice("raw_seems_other_kind", name=path.name, kind=kind)]
    return recording


def open_recording(
    path: FileName, sample_format: str | None = None, *, takes_audio: bool = False
) -> Recording:
    """With `takes_audio`, mono WAV and real raw samples are marked as audio."""
    if is_standard(path) and not Path(path).exists():
        raise refusal("standard_input_not_read")
    try:
        recording = _open(Path(path), sample_format)
        is_real = not recording.sample_type.is_complex
        recording.is_audio = takes_audio and is_real and recording.may_be_audio
        if is_real and not takes_audio and kind_of(start_of(recording.files[0])) == Kind.WAV:
            raise refusal("mono_file")
        if not len(recording):
            raise refusal("empty_recording")
    except InputError as error:
        raise InputError(error.notice.about(path)) from None
    except OSError as error:
        raise refusal("cannot_read_recording", path=path, reason=error.strerror or error) from None
    if sample_format and SampleType.named(sample_format).name != recording.sample_type.name:
        raise refusal(
            "format_contradicted",
            sample_format=sample_format,
            path=path,
            name=recording.sample_type.name,
        )
    return recording


def usual_rate(rate_hz: float, option: str = "sample_rate_hz") -> float:
    name = Option(option)
    checked: float = read_rate(rate_hz, name)
    if checked < LOWEST_USUAL_RATE_HZ:
        raise refusal("rate_too_low", name=name, rate_hz=checked, rate_hint=rate_hint(checked))
    return checked


def sample_rate_of(recording: Recording, given_hz: float | None) -> float:
    stored_hz = recording.sample_rate_hz
    if given_hz is None:
        if stored_hz is None:
            raise refusal("no_sample_rate", path=recording.files[0])
        return stored_hz
    given_hz = usual_rate(given_hz)
    if stored_hz is not None and abs(stored_hz / given_hz - 1) > 1e-9:
        recording.notes.append(
            Notice("stated_rate_replaced", given_hz=given_hz, stored_hz=stored_hz)
        )
    return given_hz


def files_of_input(name: FileName | None) -> list[Path]:
    """Returns the files of a recording or a stored sounding, to check that none is overwritten."""
    if name is None:
        return []
    if Path(name).is_dir():
        return files_in(name)
    try:
        return list(_open(Path(name), None).files)
    except (InputError, OSError):  # its reader tells what is wrong
        return [Path(name)]
