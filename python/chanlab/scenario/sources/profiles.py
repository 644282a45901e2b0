"""The standard profiles and the presets: one data file each."""

import functools
import pathlib
from dataclasses import dataclass, replace

import numpy as np

from ...base import yaml_text
from ...base.errors import refusal, unknown
from ...base.forms import Choice, takes
from ...base.records import Record, key, list_of, number, positive, record, required, text
from ..path import Path
from .birth_death import BirthDeath
from .clustered import Clustered
from .listed import ListedPaths
from .source import DrawnPaths, PathSource
from .wifi import Wifi

_DATA = pathlib.Path(__file__).parents[1] / "data"


@dataclass(frozen=True, kw_only=True)
class Profile(Record, PathSource):
    standard: str = required(text)
    note: str | None = key(text)
    max_doppler_hz: float | None = key(number(0))
    nominal_delay_spread_s: float | None = key(positive())
    rx_envelope_correlation: float = key(number(0, 1), 0.0)
    paths: tuple[Path, ...] | None = key(list_of(record(Path), 1, 256))
    birth_death: BirthDeath | None = key(record(BirthDeath))
    wifi: Wifi | None = key(record(Wifi))
    clustered: Clustered | None = key(record(Clustered))  # a row for each of `paths`

    def draw(self, carrier_hz: float | None, rng: np.random.Generator) -> DrawnPaths:
        source = self.birth_death or self.wifi or ListedPaths(self.paths or ())
        drawn = source.draw(carrier_hz, rng)
        return replace(
            drawn,
            geometry=self.clustered.geometry(rng) if self.clustered else drawn.geometry,
            max_doppler_hz=drawn.max_doppler_hz or self.max_doppler_hz,
            nominal_delay_spread_s=self.nominal_delay_spread_s,
            # Envelopes correlate as about the square of what the complex gains do.
            rx_correlation=self.rx_envelope_correlation**0.5,
        )


@functools.cache
def _files() -> dict[str, pathlib.Path]:
    folders = (sorted((_DATA / folder).glob("*.yaml")) for folder in ("profiles", "presets"))
    return {file.stem: file for files in folders for file in files}


def names(folder: str | None = None) -> list[str]:
    return [name for name, file in _files().items() if folder in (None, file.parent.name)]


@takes(Choice(names))
def read_name(value: object, _name: str = "profile") -> str:
    for name in names():
        if name.lower() == str(value).strip().lower():
            return name
    base, _, doppler = str(value).strip().upper().rpartition("-")
    if base in names() and doppler.isdigit():  # as 3GPP names its tests
        raise refusal("profile_with_doppler", value=value, base=base, doppler=doppler)
    raise unknown("profile", value, names())


@functools.cache
def load(name: str) -> Profile:
    return Profile.from_dict(yaml_text.parse(_files()[read_name(name)].read_text(encoding="utf-8")))
