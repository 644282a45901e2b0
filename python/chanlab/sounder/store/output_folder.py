"""Whether a folder may take a new sounding, and how its files get there."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...base.errors import InputError, refusal
from ...base.notices import Notice
from ...base.overwriting import files_in, holds_sounding, refuse_inputs
from ...base.text_files import FileName
from .sounding_folder import StoredSounding


def taken_files(folder: FileName) -> list[Path]:
    """Returns the files that a sounding stored there would replace."""
    return [file for file in files_in(folder) if file.exists() or file.is_symlink()]


def _came_from_a_file(folder: FileName) -> bool:
    try:
        report = StoredSounding(folder).report
    except (InputError, OSError):
        return False
    return report is not None and report.from_file


def check_is_free(
    folder: FileName, inputs: Iterable[FileName | None], *, from_file: bool, force: bool
) -> None:
    """Without `force`, only a file's sounding may replace another, and only another file's."""
    if not str(folder):
        raise refusal("empty_out_folder")
    refuse_inputs(files_in(folder), inputs)
    check_writable(folder)
    taken, remedy = taken_files(folder), Notice("new_folder_or_force")
    if folders := [file for file in taken if file.is_dir()]:
        raise refusal("folder_in_the_way", path=folders[0])
    if force or not taken:
        return
    if not holds_sounding(folder):
        raise refusal("folder_holds_file", folder=folder, name=taken[0].name, remedy=remedy)
    if not _came_from_a_file(folder):
        raise refusal("folder_holds_live_sounding", folder=folder, remedy=remedy)
    if not from_file:
        raise refusal("folder_holds_other_sounding", folder=folder, remedy=remedy)


def remove_sounding(folder: FileName) -> None:
    """Removes a stored sounding, since the next may not have all of its files."""
    for file in files_in(folder):
        file.unlink(missing_ok=True)


def _temporary_beside(folder: FileName) -> tempfile.TemporaryDirectory[str]:
    parent = next(
        place for place in (Path(folder), *Path(folder).absolute().parents) if place.exists()
    )
    try:
        return tempfile.TemporaryDirectory(prefix=".chanlab-", dir=parent)
    except OSError as error:
        raise refusal("cannot_write_folder", folder=folder, reason=error.strerror) from None


def check_writable(folder: FileName) -> None:
    _temporary_beside(folder).cleanup()


@contextlib.contextmanager
def staging(folder: FileName) -> Iterator[Path]:
    """Yields a temporary folder, whose files move into `folder` only if all goes well."""
    target, temporary = Path(folder), _temporary_beside(folder)
    with temporary:
        yield Path(temporary.name)
        target.mkdir(parents=True, exist_ok=True)
        if holds_sounding(temporary.name):
            remove_sounding(target)
        for file in Path(temporary.name).iterdir():
            file.replace(target / file.name)
