"""A stored sounding. docs/formats.md describes the folder."""

import contextlib
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..models.arrays import Array
from ..models.errors import InputError
from ..models.probe_filters import lead_taps
from ..models.probes import Probe
from ..models.text_files import FileName, write_text
from . import sigmf_files
from .iq_output import create_recording
from .sample_types import CF32

FORMAT_VERSION = 1
RESPONSES, PROBE = "responses", "probe"
SNAPSHOTS, SUMMARY, PLOT = "snapshots.csv", "summary.json", "profile.png"


def files_in(folder: FileName) -> list[Path]:
    pairs = [stem + end for stem in (RESPONSES, PROBE) for end in (".sigmf-meta", ".sigmf-data")]
    return [Path(folder) / name for name in (*pairs, SNAPSHOTS, SUMMARY, PLOT)]


@contextlib.contextmanager
def staging(folder: FileName) -> Iterator[Path]:
    """Yields a temporary folder, whose files move into `folder` only if all goes well."""
    target = Path(folder)
    parent = next(place for place in (target, *target.absolute().parents) if place.exists())
    try:
        temporary = tempfile.TemporaryDirectory(prefix=".chanlab-", dir=parent)
    except OSError as error:
        raise InputError(f"cannot write into {folder}: {error.strerror}; name a folder") from None
    with temporary:
        yield Path(temporary.name)
        target.mkdir(parents=True, exist_ok=True)
        for file in Path(temporary.name).iterdir():
            file.replace(target / file.name)


class SoundingWriter:
    """Writes the metadata first and then only appends, so that what is there always opens."""

    def __init__(
        self, folder: Path, probe: Probe, sample_rate_hz: float, frequency_hz: float | None
    ) -> None:
        with create_recording(
            folder / f"{PROBE}{sigmf_files.META}",
            description=probe.description,
            sample_rate_hz=sample_rate_hz,
        ) as writer:
            writer.write(probe.samples)
        own_fields = {"version": FORMAT_VERSION, "taps": len(probe), "lead_taps": lead_taps(probe)}
        write_text(
            folder / f"{RESPONSES}{sigmf_files.META}",
            sigmf_files.metadata_text(
                CF32, 1, sample_rate_hz, frequency_hz, "Impulse responses", own_fields
            ),
        )
        self._responses = (folder / f"{RESPONSES}{sigmf_files.DATA}").open("wb")
        self._table = (folder / SNAPSHOTS).open("w", encoding="utf-8")
        self._table.write("start_sample,after_gap\n")

    def add(self, responses: Array, starts: Array, gaps: Array) -> None:
        self._responses.write(responses.data)
        self._table.writelines(
            f"{start:.4f},{gap:d}\n" for start, gap in zip(starts, gaps.tolist(), strict=True)
        )
        self._responses.flush()
        self._table.flush()

    def close(self) -> None:
        with self._responses, self._table:
            pass


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    write_text(folder / SUMMARY, json.dumps(summary, indent=2, allow_nan=False) + "\n")
