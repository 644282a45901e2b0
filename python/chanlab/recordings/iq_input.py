"""Opens a recording by its name or its content."""

from pathlib import Path

from ..base.errors import InputError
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

_EXCERPTS, _EXCERPT_BYTES = 8, 8192
_REMEDIES = {
    Kind.TEXT: "save the samples with numpy.save, or name SigMF metadata .sigmf-meta",
    Kind.MAT: "save the samples with numpy.save, or give responses to `chanlab analyze`",
    Kind.AUDIO: "convert it to WAV",
}


def _excerpts(path: Path) -> bytes:
    """From all along the file, since it may begin with silence."""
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
    return InputError(
        f"{subject} does not tell its format{hint}; give --format ({', '.join(RAW_FORMATS)})"
    )


def _open_raw(path: Path, sample_format: str | None) -> Recording:
    sample_type = SampleType.named(sample_format) if sample_format else None
    sample_type, content = sample_type or SampleType.of_extension(path), _excerpts(path)
    notes = []
    if sample_type is None:
        if not looks_like_floats(content):
            if path.suffix.lower() == sdriq.SUFFIX:
                raise InputError(
                    "its header is damaged, or older than SDRangel 4.2.1; mend it with SDRangel's "
                    "rescuesdriq, or give --format and --rate"
                )
            raise unknown_format(content, "its name")
        notes.append(f"{path.name} was read as cf32; give --format if it is not")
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
        raise InputError(f"{problem}; give the name of a recording")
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
        raise InputError("it is a set of arrays; save the samples alone, with numpy.save")
    if kind in (Kind.ZIP, Kind.TAR, Kind.COMPRESSED) or path.name.lower().endswith(
        sigmf_files.ARCHIVES
    ):
        return open_archive(path)
    if headers := file_meta.header_file(path, start[: file_meta.HEADER_BYTES]):
        return file_meta.open_file_meta(path, headers)
    if kind and not sample_format:
        raise InputError(f"it is {kind}, not samples; {_REMEDIES.get(kind, 'give a recording')}")
    recording = _open_raw(path, sample_format)
    if kind:
        recording.notes = [f"{path.name} was read as raw samples, but it seems to be {kind}"]
    return recording


def open_recording(
    path: FileName, sample_format: str | None = None, *, takes_audio: bool = False
) -> Recording:
    """With `takes_audio`, mono WAV and real raw samples are marked as audio."""
    if is_standard(path) and not Path(path).exists():
        raise InputError("only emulate reads standard input; save the samples, and name the file")
    try:
        recording = _open(Path(path), sample_format)
        is_real = not recording.sample_type.is_complex
        recording.is_audio = takes_audio and is_real and recording.may_be_audio
        if is_real and not takes_audio and kind_of(start_of(recording.files[0])) == Kind.WAV:
            raise InputError("it has 1 channel; give stereo, with I left and Q right")
        if not len(recording):
            raise InputError("it holds no samples; give a recording")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    if sample_format and SampleType.named(sample_format).name != recording.sample_type.name:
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
