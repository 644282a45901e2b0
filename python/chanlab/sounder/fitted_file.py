"""Writes a fitted scenario, and never loses one that somebody wrote or changed."""

import itertools
import os
import shutil
import zlib
from pathlib import Path

from ..base.notices import Notice
from ..base.text_files import replacing, write_text

_LONGEST_FIT_BYTES = 1 << 24


def _seal(content: bytes) -> bytes:
    return b"# Written by chanlab fit, with the checksum %08x.\n" % zlib.crc32(content)


def _is_untouched_fit(file: Path) -> bool:
    if file.stat().st_size > _LONGEST_FIT_BYTES:
        return False
    *lines, last = file.read_bytes().splitlines(keepends=True)
    return last == _seal(b"".join(lines))


def _back_up(file: Path) -> Path:
    numbered = (f"{file.name}.{count}.bak" for count in itertools.count(2))
    names = map(file.with_name, itertools.chain([f"{file.name}.bak"], numbered))
    backup = next(each for each in names if not os.path.lexists(each))
    with replacing(backup) as temporary:
        shutil.copy2(file, temporary)
    return backup


def write_fit(output: str, text: str) -> list[Notice]:
    """Returns a warning if it kept a backup."""
    file, warnings = Path(output), []
    if file.is_file() and file.stat().st_size and not _is_untouched_fit(file):
        warnings.append(Notice("backup_kept", path=output, backup=_back_up(file)))
    write_text(output, text + _seal(text.encode()).decode())
    return warnings
