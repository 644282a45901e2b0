"""The keys that each name a source of paths. A scenario or a stage has at most one."""

import dataclasses
import pathlib
from dataclasses import dataclass
from typing import Any

from ...base.records import Record, key, list_of, record
from ..path import MOST_PATHS, Path
from . import profiles
from .arrivals import Arrivals
from .birth_death import BirthDeath
from .imported import Imported
from .listed import ListedPaths
from .replay import Replay
from .scatterers import Scatterers
from .source import PathSource
from .street import Street


@dataclass(frozen=True, kw_only=True)
class SourceKeys(Record):
    profile: str | None = key(profiles.read_name)
    paths: tuple[Path, ...] | None = key(list_of(record(Path), 1, MOST_PATHS))
    birth_death: BirthDeath | None = key(record(BirthDeath))
    arrivals: Arrivals | None = key(record(Arrivals))
    street: Street | None = key(record(Street))
    scatterers: Scatterers | None = key(record(Scatterers))
    replay: Replay | None = key(record(Replay))
    imported: Imported | None = key(record(Imported))

    def _check(self) -> None:
        self._at_most_one_of(*PATH_SOURCES)


PATH_SOURCES = tuple(field.name for field in dataclasses.fields(SourceKeys))


def source_key(keys: SourceKeys) -> str | None:
    """Returns the name of the source of paths that is given."""
    return next((name for name in PATH_SOURCES if getattr(keys, name) is not None), None)


def source_of(keys: SourceKeys) -> PathSource | None:
    # Two keys hold plain data. Each of the others holds its source.
    if keys.profile is not None:
        return profiles.load(keys.profile)
    if keys.paths is not None:
        return ListedPaths(keys.paths)
    name = source_key(keys)
    return getattr(keys, name) if name else None


def relocated(keys: SourceKeys, folder: pathlib.Path) -> dict[str, Any]:
    """Returns the keys that change when the names of files count from `folder`."""
    values = {name: getattr(keys, name) for name in PATH_SOURCES}
    return {
        name: value.found_from(folder)
        for name, value in values.items()
        if isinstance(value, PathSource)
    }
