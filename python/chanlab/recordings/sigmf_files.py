"""SigMF metadata. The package is imported late, as it takes a third of a second."""

import json
from pathlib import Path
from typing import Any

from ..base.errors import refusal
from ..base.notices import Notice
from ..base.quantities import read_rate
from ..base.records import integer
from ..base.text_files import read_text
from .recording import Marks, Recording
from .sample_types import SampleType
from .sigmf_captures import capture_warnings, frequencies_of, read_count, segments_of

META = ".sigmf-meta"
DATA = ".sigmf-data"
ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
MOST_META_BYTES = 64 << 20
_LASTING_CORE_FIELDS = (
    "core:author",
    "core:license",
    "core:offset",
    "core:extensions",
    "core:hw",
    "core:geolocation",
)
_OWN_EXTENSION = {"name": "chanlab", "version": "1.0.0", "optional": True}


def is_pair(path: Path) -> bool:
    return path.suffix.lower() in (META, DATA)


def pair_of(path: Path) -> tuple[Path, Path]:
    """Returns the metadata and data files, from the name of either."""
    meta, data = (META.upper(), DATA.upper()) if path.suffix.isupper() else (META, DATA)
    return path.with_suffix(meta), path.with_suffix(data)


def is_sigmf(path: Path) -> bool:
    return is_pair(path) or path.name.lower().endswith(ARCHIVES)


def parse_metadata(text: str) -> dict[str, Any]:
    """Returns the metadata, with its "global" object, and its lists of "captures" and
    "annotations".
    """
    try:
        metadata = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise refusal("bad_json", error=error) from None
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise refusal("no_global_object")
    captures = metadata.get("captures") or []
    if not _is_list_of_objects(captures):
        raise refusal("bad_captures")
    return metadata | {"captures": captures, "annotations": metadata.get("annotations") or []}


def _is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(each, dict) for each in value)


def _lasts(key: str) -> bool:
    """Tells whether a global field still holds once the samples have passed through a channel."""
    return key in _LASTING_CORE_FIELDS or not key.startswith(("core:", "chanlab:"))


def recording_of(
    metadata: dict[str, Any], files: tuple[Path, ...], open_data: Any, size: int
) -> Recording:
    fields, captures, annotations = (metadata[key] for key in ("global", "captures", "annotations"))
    if fields.get("core:datatype") is None:
        raise refusal("no_datatype")
    sample_type = SampleType.named(fields["core:datatype"])
    channels = integer(1, 64)(fields.get("core:num_channels", 1), "core:num_channels")
    size -= read_count(fields.get("core:trailing_bytes", 0), "core:trailing_bytes")
    offset = read_count(fields.get("core:offset") or 0, "core:offset")
    rate = fields.get("core:sample_rate")
    rate_hz = None if rate is None else read_rate(rate, "core:sample_rate")
    start = captures[0].get("core:datetime") if captures else None
    notes = capture_warnings(captures, rate_hz)
    if not _is_list_of_objects(annotations):
        annotations = []
        notes.append(Notice("bad_annotations"))
    return Recording(
        files,
        open_data,
        sample_type,
        segments_of(captures, offset, channels * sample_type.size, size),
        channels,
        rate_hz,
        next((frequency_hz for _, frequency_hz in frequencies_of(captures)), None),
        notes,
        sent=fields.get("chanlab:sent"),
        start_utc=start if isinstance(start, str) else None,
        marks=Marks(captures, annotations, {key: fields[key] for key in fields if _lasts(key)}),
    )


def read_metadata(meta_file: Path) -> dict[str, Any]:
    return parse_metadata(read_text(meta_file, MOST_META_BYTES))


def open_pair(path: Path) -> Recording:
    meta_file, data_file = pair_of(path)
    meta = read_metadata(meta_file)
    if named := meta["global"].get("core:dataset"):
        data_file = meta_file.parent / Path(str(named)).name
    if not data_file.is_file():
        raise refusal("data_file_missing", data_file=data_file)
    size = data_file.stat().st_size
    return recording_of(meta, (meta_file, data_file), lambda: data_file.open("rb"), size)


def metadata_text(
    sample_type: SampleType,
    channels: int,
    sample_rate_hz: float | None,
    frequency_hz: float | None,
    description: str,
    own_fields: dict[str, Any],
    marks: Marks | None = None,
) -> str:
    """`own_fields` go into the chanlab namespace. `marks` are those of its source."""
    from jsonschema import ValidationError  # type: ignore[import-untyped]
    from sigmf import SigMFFile

    marks = marks or Marks()
    given = marks.global_fields.get("core:extensions")
    others = [each for each in given if each != _OWN_EXTENSION] if isinstance(given, list) else []
    fields = {
        "core:datatype": sample_type.name,
        "core:num_channels": channels,
        "core:description": description,
        "core:recorder": "gr-chanlab",
        "core:extensions": [_OWN_EXTENSION],
        **{f"chanlab:{name}": value for name, value in own_fields.items() if value is not None},
    }
    if sample_rate_hz is not None:
        fields["core:sample_rate"] = sample_rate_hz
    meta = SigMFFile(global_info=fields)
    meta.add_capture(0, {} if frequency_hz is None else {"core:frequency": frequency_hz})
    try:
        meta.validate()  # What is added below comes from the source, and stays as that had it.
    except ValidationError as error:
        raise refusal("not_valid_sigmf", key=error.path[-1], reason=error.message) from None
    # The package would sort all annotations again for each one that is added.
    content = json.loads(meta.dumps())
    content["global"]["core:extensions"] += others
    content["global"] |= {k: v for k, v in marks.global_fields.items() if k not in fields}
    content["captures"] = list(marks.captures or content["captures"])
    content["annotations"] = list(marks.annotations)
    return f"{json.dumps(content, indent=4)}\n"
