"""Sounds a folder of recordings."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..base.errors import InputError, RunError, refusal
from ..base.notices import Notice, each_about
from ..base.overwriting import holds_sounding
from ..probing.setup import SounderSetup
from ..recordings import sigmf_files
from ..recordings.iq_input import open_recording, sample_rate_of
from ..runtime import journal
from ..runtime.task_pool import Pool, file_state, identity, run_tasks
from ..sounder.recordings import sound_recording
from .area import Campaign, Group, area_statistics
from .groups import Groups
from .recording_row import STORED_FORM, RecordingRow, Skipped
from .route.positions import Positions

FORMAT_VERSION = 1
_NOTES = (
    *(".txt", ".md", ".csv", ".tsv", ".json", ".yaml", ".html", ".hdr", ".bak"),
    *(".png", ".jpg", ".pdf", ".svg"),
)


@dataclass(frozen=True)
class Reading:
    """How each file is read and measured."""

    # From the rate, the channels, the frequency and the probe as JSON.
    setup_for: Callable[[float, int, float | None, str], SounderSetup]
    rate_hz: float | None
    sample_format: str | None
    threshold_db: float | None


def _files_under(folder: Path) -> Iterator[Path]:
    for place, folders, names in os.walk(folder):
        folders[:] = [
            name for name in folders if name[0] != "." and not holds_sounding(Path(place, name))
        ]
        for path in (
            Path(place, name) for name in names if name[0] != "." and name != journal.NAME
        ):
            is_data = (
                path.suffix == sigmf_files.DATA and path.with_suffix(sigmf_files.META).exists()
            )
            if path.suffix.lower() not in _NOTES and not is_data:
                yield path


def find_recordings(folder: Path, others: Iterable[str | None]) -> list[str]:
    """Returns the recordings' names within the folder.

    `others` are inputs that are no recordings of the area.
    """
    if not folder.is_dir():
        raise refusal("not_a_folder", folder=folder)
    left_out = {Path(name).resolve() for name in others if name}
    left_out |= {sigmf_files.pair_of(path)[0] for path in left_out if sigmf_files.is_pair(path)}
    paths = [path for path in _files_under(folder) if path.resolve() not in left_out]
    if not paths:
        raise refusal("no_recordings", folder=folder)
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def _measure(task: tuple[Path, str | None, SounderSetup, float | None]) -> dict[str, Any]:
    path, sample_format, setup, threshold_db = task
    if not path.exists():
        raise RunError(Notice("folder_not_shared", path=path))
    try:
        figures = sound_recording(open_recording(path, sample_format), setup, threshold_db)
    except (InputError, RunError, OSError) as error:
        return {"error": getattr(error, "notice", Notice.in_words("other", str(error))).stored()}
    return RecordingRow.of(path.name, figures).stored()


def _row_from(name: str, stored: dict[str, Any]) -> RecordingRow | Skipped:
    """A task's result has passed through the journal, which holds only plain data."""
    if "error" in stored:
        return Skipped(file=name, error=Notice.restored(stored["error"]))
    return replace(RecordingRow.restored(stored), file=name)


def _rows(
    folder: Path, names: list[str], reading: Reading, pool: Pool
) -> list[RecordingRow | Skipped]:
    rows, tasks, task_of = {}, {}, {}
    for name in names:
        try:
            recording = open_recording(folder / name, reading.sample_format)
            rate_hz = sample_rate_of(recording, reading.rate_hz)
            how = (
                reading.sample_format,
                reading.setup_for(
                    rate_hz, recording.channels, recording.frequency_hz, json.dumps(recording.sent)
                ),
                reading.threshold_db,
            )
        except InputError as error:
            rows[name] = Skipped(file=name, error=error.notice)
            continue
        task_of[name] = identity(
            STORED_FORM, name, [file_state(file) for file in recording.files], *how
        )
        tasks[task_of[name]] = ((folder / name).absolute(), *how)
    if not tasks:
        raise refusal("no_file_soundable", count=len(names), error=rows[names[0]].error)
    results = run_tasks(_measure, tasks, pool, "sounding files")
    return [rows.get(name) or _row_from(name, results[task_of[name]]) for name in names]


def _group_statistics(
    rows: list[RecordingRow | Skipped], positions: Positions, share: float, warnings: list[Notice]
) -> list[Group]:
    groups = []
    for name in sorted({row.group for row in rows if row.group}):
        members = [row for row in rows if row.group == name]
        if not any(isinstance(row, RecordingRow) for row in members):
            warnings.append(Notice("group_not_measured", group=name))
            continue
        area, of_group = area_statistics(members, positions.places_m, share)
        groups.append(Group(name=name, area=area))
        warnings += each_about(f"group {name}", of_group)
    return groups


def campaign(
    folder: Path,
    names: list[str],
    reading: Reading,
    positions: Positions,
    groups: Groups,
    share: float,
    pool: Pool,
) -> Campaign:
    rows = [
        replace(
            row, distance_m=positions.distances_m.get(row.file), group=groups.by_file.get(row.file)
        )
        for row in _rows(folder, names, reading, pool)
    ]
    skipped = [row for row in rows if isinstance(row, Skipped)]
    measured = [row for row in rows if isinstance(row, RecordingRow)]
    warnings = [Notice("recording_skipped", file=row.file, reason=row.error) for row in skipped]
    if not measured:
        raise RunError(Notice("no_recording_measured"), skipped=skipped, warnings=warnings)
    area, of_area = area_statistics(rows, positions.places_m, share)
    if positions.distances_m and (unplaced := [row.file for row in measured if not row.distance_m]):
        warnings.append(
            Notice("recordings_without_position", count=len(unplaced), unplaced=unplaced[0])
        )
    if groups.source and (ungrouped := [row.file for row in measured if not row.group]):
        warnings.append(
            Notice("recordings_without_group", count=len(ungrouped), first=ungrouped[0])
        )
    warnings += of_area
    by_group = _group_statistics(rows, positions, share, warnings)
    if warned := sum(bool(row.warnings) for row in measured):
        warnings.append(Notice("recordings_have_warnings", count=warned))
    return Campaign(
        version=FORMAT_VERSION,
        area=area,
        grouped_by=groups.source,
        groups=by_group,
        recordings=measured,
        skipped=skipped,
        warnings=positions.warnings + warnings,
    )
