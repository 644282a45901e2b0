"""A channel described in SI units, apart from any sample rate."""

import pathlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..base import yaml_text
from ..base.errors import InputError, shown
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_carrier
from ..base.records import (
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
from ..base.text_files import FileName, read_text, write_text
from ..propagation.budget import Budget
from ..propagation.path_loss import PathLoss
from .antennas import MOST_PORTS, Antennas, Polarization
from .motion import LONGEST_TIME_S, Bursts, seconds, timed
from .path import Table
from .radio import Radio
from .sources import profiles
from .sources.keys import SourceKeys, relocated, source_key, source_of

FORMAT_VERSION = 1
MOST_STAGES = 1000
KEYED = "keyed"


@dataclass(frozen=True, kw_only=True)
class Noise(Record):
    snr_db: float | None = key(decibels)
    budget: Budget | None = key(record(Budget))
    bandwidth_hz: float | None = key(positive(1e12))

    def _check(self) -> None:
        self._at_most_one_of("snr_db", "budget")
        self._at_most_one_of("bandwidth_hz", "budget")
        if self.snr_db is None and self.budget is None:
            raise InputError("snr_db is missing; add it, or a budget")


@dataclass(frozen=True, kw_only=True)
class Walk(Record):
    """The two-step model: each small area is stationary, and differs from the last."""

    area_m: float = required(positive())
    areas: int = key(integer(2, MOST_STAGES), 100)
    sigma_db: float = key(number(0, 30), 0.0)
    coupling_range_db: tuple[float, ...] | None = key(list_of(number(-300, 20), 2, 2))
    spread_range_s: tuple[float, ...] | None = key(list_of(positive(), 2, 2))


@dataclass(frozen=True, kw_only=True)
class Shadowing(Record):
    sigma_db: float = required(number(0, 30))
    decorrelation_m: float = required(positive())
    independent_db: float = key(number(0, 30), 0.0)

    def _check(self) -> None:
        if self.independent_db > self.sigma_db:
            raise InputError(
                f"independent_db is {self.independent_db:g}; it is a part of sigma_db, so give "
                f"{self.sigma_db:g} or less"
            )


@dataclass(frozen=True, kw_only=True)
class Conditions(SourceKeys):
    """The keys that a stage of a timeline may set for itself."""

    speed_m_s: float | None = key(number(0, 1e5))
    max_doppler_hz: float | None = key(number(0))
    bursts: Bursts | None = key(record(Bursts))
    delay_spread_s: float | None = key(positive())
    k_factor_db: float | None = key(decibels)
    gain_db: float = key(decibels, 0.0)
    shadowing: Shadowing | None = key(record(Shadowing))
    polarization: Polarization | None = key(record(Polarization))
    noise: Noise | None = key(record(Noise))

    def _check(self) -> None:
        super()._check()
        self._at_most_one_of("speed_m_s", "max_doppler_hz")


@dataclass(frozen=True, kw_only=True)
class Stage(Conditions):
    duration_s: float = required(positive(LONGEST_TIME_S))
    fade_s: float | None = key(seconds)


def read_signal_power(value: Any, name: str) -> float | str:
    if isinstance(value, str) and value.strip().lower() == KEYED:
        return KEYED
    try:
        power: float = positive(1e20)(value, name)
    except InputError as error:
        raise InputError(f"{error}; or give {KEYED}, to have it measured") from None
    return power


def _distance(value: Any, name: str) -> Any:
    is_list = isinstance(value, list | tuple)
    return (timed(number(1e-3, 1e12)) if is_list else number(1e-3, 1e12))(value, name)


@dataclass(frozen=True, kw_only=True)
class Scenario(Conditions):
    """A channel in SI units, apart from any sample rate. It is immutable, and checked when made.

    The arguments are the keys of a scenario file, and all are given by name. One that has keys of
    its own takes a dictionary; docs/scenarios.md lists them all. Give exactly one source of paths:
    profile, paths, birth_death, arrivals, street or replay.

    Args:
        profile: The name of a standard profile, from `chanlab.profiles()`.
        paths: A list of 1 to 1024 paths. Each has delay_s, power_db, a Doppler spectrum ("jakes" by
            default, or "static" for no fading), and perhaps k_factor_db.
        birth_death: Static paths that hop between delays_s, one every hop_s seconds.
        arrivals: Paths drawn by the seed from a model, such as {"model": "saleh_valenzuela"}.
        street: The rays of a street canyon, from width_m and distance_m. It needs carrier_hz.
        replay: Plays measured responses, as in {"sounding": folder, "loop": True}.
        max_doppler_hz: The maximum Doppler shift, in Hz. Without it or a speed, a profile's own
            holds, or else the channel stands still.
        speed_m_s: The terminal's speed in metres a second, in place of max_doppler_hz.
        carrier_hz: The carrier frequency, in Hz. A speed, a path loss and shadowing need it.
        delay_spread_s: Scales the delays to this RMS spread, in seconds.
        k_factor_db: Scales the direct rays to so many dB above all of the scatter.
        bursts: Switches a Rician path's scatter on and off, by mean_on_s and mean_off_s.
        normalize: Whether the mean path powers are scaled to sum to 1. They are by default.
        gain_db: A gain on signal and noise alike, in dB.
        noise: Either {"snr_db": …}, against the mean signal, or a link {"budget": …}. The SNR is
            over the whole sample rate, or in "bandwidth_hz" if that is given beside it. Without
            this key there is no noise.
        signal_power: The input's mean |x|², which the SNR is against. The default is 1. With
            "keyed" it is measured on the input, leaving out its silences.
        shadowing: Log-normal shadowing, with sigma_db and decorrelation_m.
        path_loss: A PathLoss, or its keys. It needs distance_m.
        distance_m: In metres, as a number or as [[time_s, distance_m], …].
        antennas: How many there are, tx and rx, and how they correlate. There may be 8 of each.
        polarization: Gives each antenna a port for each slant, with cross_coupling_db between them.
            An empty dictionary gives one input and two outputs.
        radio: The radios' faults, such as carrier_offset_hz, clock_offset_ppm, linewidth_hz,
            iq_gain_db, dc_db, adc_bits and an amplifier with its backoff_db.
        timeline: A list of stages. Each has duration_s, perhaps fade_s, and the keys that differ
            from the scenario's own.
        loop: Whether the timeline repeats. Otherwise its last stage holds.
        walk: In place of a timeline, draws the channel anew for every area_m metres travelled.

    Example:
        >>> room = chanlab.Scenario(
        ...     paths=[{"k_factor_db": 6}, {"delay_s": 250e-9, "power_db": -8}],
        ...     speed_m_s=1.5,
        ...     carrier_hz=2.4e9,
        ...     noise={"snr_db": 20},
        ...     antennas={"rx": 2},
        ... )
        >>> room.inputs, room.outputs
        (1, 2)
    """

    carrier_hz: float | None = key(read_carrier)
    normalize: bool = key(flag, True)
    signal_power: float | str | None = key(read_signal_power)
    antennas: Antennas | None = key(record(Antennas))
    path_loss: PathLoss | None = key(record(PathLoss))
    distance_m: float | Table | None = key(_distance)
    radio: Radio | None = key(record(Radio))
    timeline: tuple[Stage, ...] | None = key(list_of(record(Stage), 1, MOST_STAGES))
    loop: bool = key(flag, False)
    walk: Walk | None = key(record(Walk))

    def _check(self) -> None:
        super()._check()
        self._at_most_one_of("timeline", "walk")
        if self.walk and self.walk.coupling_range_db and not self.polarization:
            raise InputError("coupling_range_db needs polarization; add polarization: {}")
        stages = self.timeline or ()
        if not source_key(self) and not (stages and all(map(source_key, stages))):
            raise InputError("the scenario has no paths; give paths or a profile")
        if self.carrier_hz is None and any(part.speed_m_s for part in (self, *stages)):
            raise InputError("speed_m_s gives no Doppler without carrier_hz; add it")
        if (self.path_loss is None) != (self.distance_m is None):
            raise InputError("path_loss and distance_m go together; give both")
        if not self.path_loss and any(part.noise and part.noise.budget for part in (self, *stages)):
            raise InputError("a budget needs path_loss and distance_m; add them")
        self._check_what_sources_exclude()
        if self.loop and len(stages) < 2:
            raise InputError("loop needs a timeline of two stages or more")
        if len({self._slant_counts(stage) for stage in stages}) > 1:
            raise InputError("the stages differ in their number of ports; give all the same slants")
        if max(self.inputs, self.outputs) > MOST_PORTS:
            raise InputError(
                f"the antennas and slants make {self.inputs} inputs and {self.outputs} outputs; "
                f"the limit is {MOST_PORTS} of each"
            )

    def _check_what_sources_exclude(self) -> None:
        for part in (self, *(self.timeline or ())):
            excluded = source.excludes if (source := source_of(part)) else ()
            if given := [name for name in excluded if getattr(self, name)]:
                raise InputError(
                    f"{source_key(part)} does not go with {' or '.join(given)}; remove one"
                )

    def _slant_counts(self, stage: Stage | None = None) -> tuple[int, int]:
        stage = stage or (self.timeline[0] if self.timeline else None)
        chosen = (stage.polarization if stage else None) or self.polarization
        return (len(chosen.tx_slants_deg), len(chosen.rx_slants_deg)) if chosen else (1, 1)

    @property
    def _uses_signal_power(self) -> bool:
        if self.radio and self.radio.uses_signal_power:
            return True
        return any(part.noise for part in (self, *(self.timeline or ())))

    def _with_snr(self, snr_db: float | None) -> "Scenario":
        """The SNR's bandwidth stays."""
        if snr_db is None:
            return self.replace(noise=None)
        bandwidth_hz = self.noise.bandwidth_hz if self.noise else None
        return self.replace(noise={"snr_db": snr_db, "bandwidth_hz": bandwidth_hz})

    def _with_snr_bandwidth(self, bandwidth_hz: float, keep: bool = False) -> "Scenario":
        """For each SNR, the stages' too. With `keep`, only for those that have no bandwidth."""

        def noise_of(part: Conditions) -> Noise | None:
            noise = part.noise
            if noise is None or noise.budget or (keep and noise.bandwidth_hz):
                return noise
            return noise.replace(bandwidth_hz=bandwidth_hz)

        stages = [stage.replace(noise=noise_of(stage)) for stage in self.timeline or ()]
        return self.replace(noise=noise_of(self), timeline=stages or None)

    @property
    def inputs(self) -> int:
        """How many streams go in."""
        return (self.antennas or Antennas()).tx * self._slant_counts()[0]

    @property
    def outputs(self) -> int:
        """How many streams come out."""
        return (self.antennas or Antennas()).rx * self._slant_counts()[1]

    @classmethod
    def from_profile(cls, name: str, **keys: Any) -> "Scenario":
        """A standard profile.

        Args:
            name: One of `chanlab.profiles()`, in any letter case.
            keys: Any other arguments of Scenario.

        Example:
            >>> chanlab.Scenario.from_profile("eva", max_doppler_hz=70).profile
            'EVA'
        """
        return cls.from_dict({"profile": profiles.read_name(name), **keys})

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any]) -> "Scenario":
        """Builds one from the keys of a scenario file.

        Args:
            keys: A dictionary of Scenario's arguments, in any letter case, and perhaps a version.
                Numbers may be text.

        Example:
            >>> chanlab.Scenario.from_dict(scenario.to_dict()) == scenario
            True
        """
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
        """Reads a scenario file.

        Args:
            path: A YAML file. The names of other files in it count from its own folder.

        Example:
            >>> scenario.save("echo.yaml")
            >>> chanlab.Scenario.load("echo.yaml") == scenario
            True
        """
        content = read_text(path, yaml_text.MOST_BYTES)
        try:
            scenario = cls.from_dict(yaml_text.parse(content))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        return scenario.replace(**relocated(scenario, pathlib.Path(path).absolute().parent))

    def to_dict(self) -> dict[str, Any]:
        """The keys of its scenario file: the version, and those that differ from their defaults.

        Example:
            >>> chanlab.Scenario.from_profile("EPA").to_dict()
            {'version': 1, 'profile': 'EPA'}
        """
        return {"version": FORMAT_VERSION, **super().to_dict()}

    def save(self, path: FileName) -> None:
        """Writes a scenario file.

        Args:
            path: The YAML file. One that is there is replaced, unless a stored sounding owns it.

        Example:
            >>> scenario.save("echo.yaml")
        """
        refuse_to_overwrite([pathlib.Path(path)])
        write_text(path, yaml_text.dump(self.to_dict()))


def checked_scenario(scenario: object) -> Scenario:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario is {shown(scenario)}; make one with Scenario.from_profile or Scenario.load"
        )
    return scenario
