"""A channel described in SI units, apart from any sample rate."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import profiles, yaml_text
from .arrays import SPEED_OF_LIGHT_M_S
from .errors import InputError
from .path import Path
from .records import (
    Record,
    decibels,
    flag,
    integer,
    key,
    list_of,
    number,
    positive,
    record,
    required,
)
from .text_files import FileName, read_text, write_text

FORMAT_VERSION = 1
MOST_PATHS = 1024


@dataclass(frozen=True, kw_only=True)
class Noise(Record):
    snr_db: float = required(decibels)
    signal_power: float | None = key(positive(1e20))


@dataclass(frozen=True, kw_only=True)
class Scenario(Record):
    """An immutable, validated channel. Its arguments are the keys of a scenario file."""

    carrier_hz: float | None = key(number(3e4, 1e13, "it is in Hz: 900 MHz is 900e6"))
    speed_m_s: float | None = key(number(0, 1e5))
    max_doppler_hz: float | None = key(number(0))
    profile: str | None = key(profiles.read_name)
    paths: tuple[Path, ...] | None = key(list_of(record(Path), 1, MOST_PATHS))
    normalize: bool = key(flag, True)
    noise: Noise | None = key(record(Noise))

    def _check(self) -> None:
        self._at_most_one_of("profile", "paths")
        self._at_most_one_of("speed_m_s", "max_doppler_hz")
        if self.profile is None and self.paths is None:
            raise InputError("the scenario has no paths; give paths or a profile")
        if self.speed_m_s is not None and self.carrier_hz is None:
            raise InputError("speed_m_s gives no Doppler without carrier_hz; add it")

    @classmethod
    def from_profile(cls, name: str, **keys: Any) -> "Scenario":
        """A standard profile, with any other keys of a scenario file."""
        return cls.from_dict({"profile": profiles.read_name(name), **keys})

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any]) -> "Scenario":
        """Builds one from the keys of a scenario file."""
        if isinstance(keys, Mapping):
            versions = [name for name in keys if str(name).strip().lower() == "version"]
            for name in versions:
                if integer(1, 10**6)(keys[name], "version") > FORMAT_VERSION:
                    raise InputError(
                        f"version is {keys[name]}, but this gr-chanlab reads up to "
                        f"{FORMAT_VERSION}; upgrade gr-chanlab"
                    )
            keys = {name: value for name, value in keys.items() if name not in versions}
        return super().from_dict(keys)

    @classmethod
    def load(cls, path: FileName) -> "Scenario":
        """Reads a scenario file."""
        text = read_text(path, yaml_text.MOST_BYTES)
        try:
            return cls.from_dict(yaml_text.parse(text))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def to_dict(self) -> dict[str, Any]:
        """The keys of its scenario file."""
        return {"version": FORMAT_VERSION, **super().to_dict()}

    def save(self, path: FileName) -> None:
        """Writes a scenario file."""
        write_text(path, yaml_text.dump(self.to_dict()))


def paths_of(scenario: Scenario) -> tuple[Path, ...]:
    return scenario.paths or profiles.load(scenario.profile).paths


def max_doppler_of(scenario: Scenario) -> float:
    if scenario.speed_m_s is not None and scenario.carrier_hz is not None:
        return scenario.speed_m_s * scenario.carrier_hz / SPEED_OF_LIGHT_M_S
    return scenario.max_doppler_hz or 0.0
