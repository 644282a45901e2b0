"""The standard profiles: one data file each."""

import functools
import pathlib
from dataclasses import dataclass

from . import yaml_text
from .errors import unknown
from .path import Path
from .records import Record, key, list_of, record, required

_FOLDER = pathlib.Path(__file__).parent / "data" / "profiles"


def _text(value: object, _name: str) -> str:
    return str(value)


@dataclass(frozen=True, kw_only=True)
class Profile(Record):
    standard: str = required(_text)
    note: str | None = key(_text)
    paths: tuple[Path, ...] = required(list_of(record(Path), 1, 256))


@functools.cache
def names() -> tuple[str, ...]:
    return tuple(sorted(file.stem for file in _FOLDER.glob("*.yaml")))


def read_name(value: object, _name: str = "profile") -> str:
    for name in names():
        if name.lower() == str(value).strip().lower():
            return name
    raise unknown("profile", value, names())


@functools.cache
def load(name: str) -> Profile:
    text = (_FOLDER / f"{read_name(name)}.yaml").read_text(encoding="utf-8")
    return Profile.from_dict(yaml_text.parse(text))
