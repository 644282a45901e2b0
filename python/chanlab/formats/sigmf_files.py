"""SigMF metadata. The package is imported late, as it takes a third of a second."""

import contextlib
import json
import tarfile
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ..base.errors import InputError
from ..base.quantities import read_rate
from ..base.records import integer, number
from ..base.text_files import decode, read_text
from .recording import Recording, Segment
from .sample_types import SampleType

META, DATA = ".sigmf-meta", ".sigmf-data"
ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_MOST_META_BYTES = 64 << 20
_count = integer(0, 2**63)


def is_pair(path: Path) -> bool:
    return path.suffix.lower() in (META, DATA)


def pair_of(path: Path) -> tuple[Path, Path]:
    """The metadata and data files, from the name of either."""
    meta, data = (META.upper(), DATA.upper()) if path.suffix.isupper() else (META, DATA)
    return path.with_suffix(meta), path.with_suffix(data)


def is_sigmf(path: Path) -> bool:
    return is_pair(path) or path.name.lower().endswith(ARCHIVES)


def _parse(text: str) -> Any:
    from sigmf import SigMFFile

    try:
        metadata = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON ({error}); mend the metadata") from None
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise InputError('the metadata has no "global" object; give a SigMF file')
    captures = metadata.get("captures") or []
    if not isinstance(captures, list) or not all(isinstance(each, dict) for each in captures):
        raise InputError('"captures" is not a list of objects; mend the metadata')
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return SigMFFile({"global": metadata["global"], "captures": captures, "annotations": []})


def _segments(captures: list[dict[str, Any]], frame_bytes: int, size: int) -> list[Segment]:
    starts = [_count(each.get("core:sample_start", 0), "core:sample_start") for each in captures]
    if starts != sorted(starts):
        raise InputError("the captures are out of order; sort them by core:sample_start")
    segments: list[Segment] = []
    position, last_shift = 0, None
    for index, capture in enumerate(captures or [{}]):
        position += _count(capture.get("core:header_bytes", 0), "core:header_bytes")
        length = max(0, size - position)
        if index + 1 < len(captures):
            length = min(length, (starts[index + 1] - (index and starts[index])) * frame_bytes)
        lost = 0
        if "core:global_index" in capture:
            shift = _count(capture["core:global_index"], "core:global_index") - starts[index]
            lost, last_shift = 0 if last_shift is None else max(0, shift - last_shift), shift
        segments.append(Segment(position, length, lost))
        position += length
    return segments


def _recording(meta: Any, files: tuple[Path, ...], open_data: Any, size: int) -> Recording:
    field, captures = meta.get_global_field, meta.get_captures()
    if field("core:datatype") is None:
        raise InputError("core:datatype is missing; add it, such as cf32_le")
    sample_type = SampleType.named(field("core:datatype"))
    channels = integer(1, 64)(field("core:num_channels", 1), "core:num_channels")
    size -= _count(field("core:trailing_bytes", 0), "core:trailing_bytes")
    rate = field("core:sample_rate")
    frequency = captures[0].get("core:frequency") if captures else None
    start = captures[0].get("core:datetime") if captures else None
    return Recording(
        files,
        open_data,
        sample_type,
        _segments(captures, channels * sample_type.size, size),
        channels,
        None if rate is None else read_rate(rate, "core:sample_rate"),
        None if frequency is None else number()(frequency, "core:frequency"),
        sent=field("chanlab:sent"),
        start_utc=start if isinstance(start, str) else None,
    )


def read_metadata(meta_file: Path) -> Any:
    return _parse(read_text(meta_file, _MOST_META_BYTES))


def open_pair(path: Path) -> Recording:
    meta_file, data_file = pair_of(path)
    meta = read_metadata(meta_file)
    if named := meta.get_global_field("core:dataset"):
        data_file = meta_file.parent / Path(str(named)).name
    if not data_file.is_file():
        raise InputError(f"its data file {data_file} is missing; put it beside the metadata")
    size = data_file.stat().st_size
    return _recording(meta, (meta_file, data_file), lambda: data_file.open("rb"), size)


@contextlib.contextmanager
def _member(archive: Path, extension: str) -> Iterator[tuple[IO[bytes], int]]:
    """Streams it: the sigmf package would unpack a compressed archive into memory."""

    def only(names: list[str]) -> str:
        found = [n for n in names if n.endswith(extension) and not Path(n).name.startswith("._")]
        if len(found) != 1:
            raise InputError(f"it holds {len(found)} {extension} files; unpack it and name one")
        return found[0]

    try:
        if archive.suffix.lower() == ".zip":
            with zipfile.ZipFile(archive) as zipped:
                name = only(zipped.namelist())
                yield zipped.open(name), zipped.getinfo(name).file_size
        else:
            with tarfile.open(archive) as tar:
                entry = tar.getmember(only([each.name for each in tar if each.isfile()]))
                yield tarfile.ExFileObject(tar, entry), entry.size
    except (tarfile.TarError, zipfile.BadZipFile, EOFError):
        raise InputError("the archive is damaged or cut short; copy it again") from None


def open_archive(path: Path) -> Recording:
    @contextlib.contextmanager
    def open_data() -> Iterator[IO[bytes]]:
        with _member(path, DATA) as (file, _):
            yield file

    with _member(path, META) as (file, _):
        meta = _parse(decode(file.read(_MOST_META_BYTES)))
    with _member(path, DATA) as (_, size):
        return _recording(meta, (path,), open_data, size)


def metadata_text(
    sample_type: SampleType,
    channels: int,
    sample_rate_hz: float | None,
    frequency_hz: float | None,
    description: str,
    own_fields: dict[str, Any],
) -> str:
    """`own_fields` go into the chanlab namespace."""
    from sigmf import SigMFFile

    fields = {
        "core:datatype": sample_type.name,
        "core:num_channels": channels,
        "core:description": description,
        "core:recorder": "gr-chanlab",
        "core:extensions": [{"name": "chanlab", "version": "1.0.0", "optional": True}],
        **{f"chanlab:{name}": value for name, value in own_fields.items() if value is not None},
    }
    if sample_rate_hz is not None:
        fields["core:sample_rate"] = sample_rate_hz
    meta = SigMFFile(global_info=fields)
    meta.add_capture(0, {} if frequency_hz is None else {"core:frequency": frequency_hz})
    return f"{meta.dumps()}\n"
