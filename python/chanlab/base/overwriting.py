"""The files that an output must never replace: inputs, and those of a stored sounding."""

import os
from collections.abc import Iterable
from pathlib import Path

from .errors import refusal
from .text_files import FileName

RESPONSES = "responses"
PROBE = "probe"
PULSE = "pulse"
PROFILES = "profiles"
SNAPSHOTS = "snapshots.csv"
SUMMARY = "summary.json"
PLOT = "profile.png"
SCATTERING_PLOT = "scattering.png"
_SOUNDING_FILES = (
    *(
        f"{stem}.sigmf-{end}"
        for stem in (RESPONSES, PROBE, PULSE, PROFILES)
        for end in ("meta", "data")
    ),
    *(SNAPSHOTS, SUMMARY, PLOT, SCATTERING_PLOT),
)


def files_in(folder: FileName) -> list[Path]:
    """Returns all that a sounding stored there may have."""
    return [Path(folder) / name for name in _SOUNDING_FILES]


def holds_sounding(folder: FileName) -> bool:
    return (Path(folder) / f"{RESPONSES}.sigmf-meta").exists()


def refuse_inputs(outputs: Iterable[Path], inputs: Iterable[FileName | None]) -> None:
    sources = [Path(source) for source in inputs if source]
    for output in outputs:
        for source in sources:
            if output.exists() and source.exists() and output.samefile(source):
                raise refusal("output_is_input", output=output, source=source)


def refuse_to_overwrite(outputs: Iterable[Path], inputs: Iterable[FileName | None] = ()) -> None:
    """Any other file that the user names is replaced."""
    existing = [output for output in outputs if output.exists()]
    refuse_inputs(existing, inputs)
    for output in existing:
        file = output.resolve()
        # A recording that only happens to be named "responses" has no table beside it.
        is_stored = holds_sounding(file.parent) and (file.parent / SNAPSHOTS).exists()
        if is_stored and file.name in _SOUNDING_FILES:
            raise refusal("output_in_sounding", output=output)


def check_side_files(
    files: Iterable[Path], outputs: Iterable[Path], inputs: Iterable[FileName | None]
) -> None:
    """Checks files that a run writes beside its `outputs`, so that none fails in its middle."""
    taken, inputs = {output.resolve() for output in outputs}, list(inputs)
    for file in files:
        refuse_to_overwrite([file], inputs)
        if file.resolve() in taken:
            raise refusal("written_twice", output=file)
        is_free = os.access(file if file.exists() else file.parent, os.W_OK)
        if str(file) == "-" or file.is_dir() or not file.parent.is_dir() or not is_free:
            raise refusal("no_place_to_write", output=file)
        taken.add(file.resolve())
