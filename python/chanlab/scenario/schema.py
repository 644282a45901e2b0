"""A channel described in SI units, apart from any sample rate."""

import pathlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..base import yaml_text
from ..base.arrays import SPEED_OF_LIGHT_M_S
from ..base.errors import InputError, errors_about, refusal, warn_of
from ..base.forms import Choice, Either, form_of, takes
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_carrier, read_speed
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
    without_version,
)
from ..base.text_files import FileName, read_text, write_text
from ..propagation.budget import Budget
from ..propagation.path_loss import PathLoss
from .antennas import MOST_PORTS, Antennas, Polarization
from .directions.angles import Direction
from .interference.keys import Interferer, read_interference
from .motion import LONGEST_TIME_S, Bursts, read_distance, seconds
from .painter import painter
from .path import Table
from .radio import Radio
from .sources import profiles
from .sources.keys import SourceKeys, relocated, source_key, source_of
from .track.keys import Track

FORMAT_VERSION = 1
MOST_STAGES = 1000
KEYED = "keyed"


@dataclass(frozen=True, kw_only=True)
class Noise(Record):
    """White Gaussian noise at the receiver, set by either snr_db or a `budget`.

    The noise has a steady level. It does not follow the fades, so the SNR of the moment rises and
    falls with the signal.

    Args:
        snr_db: The signal-to-noise ratio, against the mean received signal. That mean follows from
            the scenario's signal_power, and is taken before an amplifier compresses the signal.
        budget: A link budget, which sets the SNR in place of snr_db. It needs the scenario's
            path_loss and a distance, or an imported file that holds its loss.
        bandwidth_hz: The bandwidth in which snr_db holds. Without it the SNR is over the whole
            sample rate. It does not go with a budget.
    """

    snr_db: float | None = key(decibels)
    budget: Budget | None = key(record(Budget))
    bandwidth_hz: float | None = key(positive(1e12))

    def _check(self) -> None:
        self._at_most_one_of("snr_db", "budget")
        self._at_most_one_of("bandwidth_hz", "budget")
        if self.snr_db is None and self.budget is None:
            raise refusal("no_snr")


@dataclass(frozen=True, kw_only=True)
class Walk(Record):
    """The two-step model of a walk: each small area is stationary, and differs from the last.

    For each area the channel draws a new level, and new paths if they come from `arrivals`. It can
    draw a new coupling and a new delay spread too. A walk needs the scenario's speed_m_s and
    carrier_hz, and does not go with a `timeline`.

    Args:
        area_m: The distance travelled within one area.
        areas: How many areas there are before the walk repeats.
        sigma_db: The standard deviation of the areas' levels.
        coupling_range_db: The two limits between which each area's cross-polar coupling is drawn,
            evenly in dB. It needs `polarization`.
        spread_range_s: The two limits between which each area's RMS delay spread is drawn, evenly
            on a logarithmic scale.
    """

    area_m: float = required(positive())
    areas: int = key(integer(2, MOST_STAGES), 100)
    sigma_db: float = key(number(0, 30), 0.0)
    coupling_range_db: tuple[float, ...] | None = key(list_of(number(-300, 20), 2, 2))
    spread_range_s: tuple[float, ...] | None = key(list_of(positive(), 2, 2))


@dataclass(frozen=True, kw_only=True)
class Shadowing(Record):
    """Slow changes of level, as obstacles come between the antennas.

    The level is log-normal about 0 dB. In dB, its autocorrelation over a distance d is exp(-d /
    decorrelation_m). Since it follows the distance travelled, it needs the scenario's carrier_hz,
    and a speed or a maximum Doppler shift.

    Args:
        sigma_db: The standard deviation of the level.
        decorrelation_m: The distance over which the correlation falls to 1/e.
        independent_db: The part of sigma_db that the links of several antennas do not share. It
            cannot exceed sigma_db.
    """

    sigma_db: float = required(number(0, 30))
    decorrelation_m: float = required(positive())
    independent_db: float = key(number(0, 30), 0.0)

    def _check(self) -> None:
        if self.independent_db > self.sigma_db:
            raise refusal(
                "independent_too_large", independent_db=self.independent_db, sigma_db=self.sigma_db
            )


@dataclass(frozen=True, kw_only=True)
class Conditions(SourceKeys):
    """The keys that a stage of a timeline may set for itself."""

    speed_m_s: float | None = key(read_speed)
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
    """One stage of a channel that changes with time. A timeline is a list of them.

    A stage takes from the scenario whatever it does not set for itself. The last stage holds for
    ever, unless the scenario's `loop` is true. All stages must have the same number of ports.

    Args:
        duration_s: How long the stage lasts.
        fade_s: The length of the cross-fade into this stage. It takes the end of the stage before,
            so it cannot be longer than that stage. Without it the fade takes 0.1 s, or half of the
            stage before if that is less.
        gain_db: A gain on top of the scenario's. The scenario's noise stays as it is, so a weaker
            stage has a lower SNR.
        noise: Noise for this stage alone, whose SNR is against this stage's own signal.
    """

    duration_s: float = required(positive(LONGEST_TIME_S))
    fade_s: float | None = key(seconds)


_power = positive(1e20)


@takes(Either(form_of(_power), Choice(lambda: [KEYED])))
def read_signal_power(value: Any, name: str) -> float | str:
    if isinstance(value, str) and value.strip().lower() == KEYED:
        return KEYED
    try:
        power: float = _power(value, name)
    except InputError as error:
        raise refusal("bad_signal_power", error=error, keyed=KEYED) from None
    return power


@dataclass(frozen=True, kw_only=True)
class Scenario(Conditions):
    """A channel in SI units, apart from any sample rate. It is immutable, and checked when made.

    The arguments are the keys of a scenario file, and all are given by name. One that has keys of
    its own takes a dictionary; docs/reference/scenario.md lists them all. Give exactly one source
    of paths: profile, paths, birth_death, arrivals, street, scatterers, replay or imported.

    Args:
        profile: The name of a standard profile or a preset, such as `EVA`. They are listed in
            docs/reference/profiles.md, and by `chanlab.profiles()`.
        paths: Your own list of paths. Each has a delay, a power and a way of fading.
        birth_death: Static paths that take turns to hop from one delay to another.
        arrivals: Paths that the seed draws from a statistical model, such as Saleh and
            Valenzuela's.
        street: The rays of a street canyon, worked out from its geometry. It needs carrier_hz.
        scatterers: Paths that bounce once, off a ring, a disc or an ellipse of scatterers.
        replay: Plays the responses that a stored sounding measured.
        imported: Plays the gains and delays that a ray tracer or another simulator wrote to a file.
        max_doppler_hz: The maximum Doppler shift in Hz, which sets how fast the paths fade. Without
            it or a speed, a profile's own holds. If the profile has none either, the channel stands
            still.
        speed_m_s: The terminal's speed in metres a second, in place of max_doppler_hz. It needs
            carrier_hz.
        carrier_hz: The carrier frequency, in Hz. A speed, a track, a street, a path loss and
            shadowing need it.
        delay_spread_s: Scales the delays so that their RMS delay spread is this many seconds.
        k_factor_db: Scales the direct rays to so many dB above all of the scatter, as 3GPP TR
            38.901 does for TDL-D and TDL-E. The paths must have both a direct ray and scatter.
        bursts: Switches the scatter of Rician paths on and off.
        normalize: Whether the mean path powers are scaled to sum to 1. They are by default. No
            single realisation of the fading is rescaled.
        gain_db: A gain on signal, noise and interference alike, in dB.
        noise: Noise at the receiver, from an SNR, as in `{"snr_db": 20}`, or from a link budget.
            Without this key there is no noise.
        interference: A list of tones, bands of noise, impulsive noise and recordings that reach the
            receiver, each with its ratio to the signal, as in `[{"kind": "tone", "sir_db": 10}]`.
        signal_power: The input's mean power, which the SNR, the interference and the levels of the
            radios' faults are against. With `keyed` it is measured on the input, leaving out its
            silences. Without this key it is 1, except in `chanlab emulate`, which measures it.
        shadowing: Slow, log-normal changes of level with the distance travelled.
        path_loss: A model of the mean loss against distance. It needs distance_m or a `track`. In
            Python it may be a PathLoss.
        distance_m: The distance between the ends in metres, for path_loss. Give a number, or
            `[[time_s, distance_m], …]` with rising times, which are joined by straight lines.
        track: A range between the ends that delays the signal and shifts its carrier, as that of a
            satellite does. It goes with any paths, and needs carrier_hz.
        antennas: How many antennas each end has, and how their fading correlates. Without it each
            end has one.
        polarization: Gives each antenna a port for each slant, with coupling between the
            polarisations. Left empty, as `{}`, it gives one input and two outputs.
        travel: The direction in which the terminal moves, for a CDL profile or `scatterers`. By
            default it moves level, straight away from the station.
        uplink: For paths with directions, whether the terminal transmits and the station receives.
            Otherwise it is the other way round.
        radio: The faults of the radios, such as a carrier offset, phase noise and an amplifier that
            compresses.
        timeline: A list of stages, for a channel that changes with time. Each has duration_s, and
            the keys that differ from the scenario's own.
        loop: Whether the timeline repeats, which needs two stages or more. Otherwise its last stage
            holds.
        walk: In place of a timeline, draws the channel anew for each small area that the terminal
            passes through.

    Examples:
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
    signal_power: float | str | None = key(read_signal_power, implied=1)
    antennas: Antennas | None = key(record(Antennas))
    travel: Direction | None = key(record(Direction))
    uplink: bool = key(flag, False)
    path_loss: PathLoss | None = key(record(PathLoss))
    distance_m: float | Table | None = key(read_distance)
    track: Track | None = key(record(Track))
    radio: Radio | None = key(record(Radio))
    timeline: tuple[Stage, ...] | None = key(list_of(record(Stage), 1, MOST_STAGES))
    loop: bool = key(flag, False)
    walk: Walk | None = key(record(Walk))
    interference: tuple[Interferer, ...] | None = key(read_interference)

    def _check(self) -> None:
        super()._check()
        self._at_most_one_of("timeline", "walk")
        if self.walk and self.walk.coupling_range_db and not self.polarization:
            raise refusal("coupling_range_needs_polarization")
        stages = self.timeline or ()
        if not source_key(self) and not (stages and all(map(source_key, stages))):
            raise refusal("no_paths")
        if self.carrier_hz is None and any(part.speed_m_s for part in (self, *stages)):
            raise refusal("speed_needs_carrier")
        self._check_distance()
        has_budget = any(part.noise and part.noise.budget for part in (self, *stages))
        if has_budget and not (self.path_loss or self.imported):
            raise refusal("budget_needs_loss")
        self._check_what_sources_exclude()
        if self.loop and len(stages) < 2:
            hint = "; for a file, put it inside that key" if self.imported or self.replay else ""
            raise refusal("loop_needs_timeline", hint=hint)
        if len({slant_counts(self, stage) for stage in stages}) > 1:
            raise refusal("stage_ports_differ")
        if self.imported and self.antennas and self.antennas.to_dict().keys() - {"tx", "rx"}:
            raise refusal("antennas_with_import")
        if not self.imported and max(self.inputs, self.outputs) > MOST_PORTS:
            raise refusal(
                "too_many_ports", inputs=self.inputs, outputs=self.outputs, most_ports=MOST_PORTS
            )

    def _check_distance(self) -> None:
        self._at_most_one_of("track", "distance_m")
        if self.track and self.carrier_hz is None:
            raise refusal("track_needs_carrier")
        if not self.track and (self.path_loss is None) != (self.distance_m is None):
            raise refusal("loss_needs_distance")

    def _check_what_sources_exclude(self) -> None:
        for part in (self, *(self.timeline or ())):
            excluded = source.excludes if (source := source_of(part)) else ()
            if given := [name for name in excluded if getattr(self, name)]:
                raise refusal(
                    "source_excludes_key", source_key=source_key(part), given=" or ".join(given)
                )

    def _repr_html_(self) -> str:
        from .card import scenario_card

        return scenario_card(self, "Scenario").html()

    @property
    def inputs(self) -> int:
        """How many streams go in."""
        return antennas_of(self).count("tx") * slant_counts(self)[0]

    @property
    def outputs(self) -> int:
        """How many streams come out."""
        return antennas_of(self).count("rx") * slant_counts(self)[1]

    @classmethod
    def from_profile(cls, name: str, **keys: Any) -> "Scenario":
        """Makes a standard profile.

        Args:
            name: One of `chanlab.profiles()`, in any letter case.
            keys: Any other arguments of Scenario.

        Examples:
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

        Examples:
            >>> chanlab.Scenario.from_dict(scenario.to_dict()) == scenario
            True
        """
        return super().from_dict(without_version(keys, FORMAT_VERSION))

    @classmethod
    def load(cls, path: FileName) -> "Scenario":
        """Reads a scenario file.

        Args:
            path: A YAML file. The names of other files in it count from its own folder.

        Examples:
            >>> scenario.save("echo.yaml")
            >>> chanlab.Scenario.load("echo.yaml") == scenario
            True
        """
        content = read_text(path, yaml_text.MOST_BYTES)
        with errors_about(path):
            scenario = cls.from_dict(yaml_text.parse(content))
        folder = pathlib.Path(path).absolute().parent
        interference = [each.found_from(folder) for each in scenario.interference or ()]
        return scenario.replace(**relocated(scenario, folder), interference=interference)

    def to_dict(self) -> dict[str, Any]:
        """Returns the keys of its scenario file: the version, and those that differ from their
        defaults.

        Examples:
            >>> chanlab.Scenario.from_profile("EPA").to_dict()
            {'version': 1, 'profile': 'EPA'}
        """
        return {"version": FORMAT_VERSION, **super().to_dict()}

    def save(self, path: FileName) -> None:
        """Writes a scenario file.

        Args:
            path: The YAML file. One that is there is replaced, unless a stored sounding owns it.

        Examples:
            >>> scenario.save("echo.yaml")
        """
        refuse_to_overwrite([pathlib.Path(path)])
        write_text(path, yaml_text.dump(self.to_dict()))

    def plot(
        self,
        axes: Any = None,
        *,
        duration_s: float | None = None,
        sample_rate_hz: float | None = None,
        seed: int | None = None,
        link: tuple[int, int] = (0, 0),
    ) -> Any:
        """Draws the delay profile, the Doppler spectra, the fading and the response over time.

        Args:
            axes: Up to four Matplotlib axes, which get those plots in that order. None in the
                place of one leaves its plot out.
            duration_s: The time to show. By default it is all that the scenario plans, such as a
                timeline or a pass, or else about 20 Doppler cycles.
            sample_rate_hz: The band to show. By default it is one that suits the delay spread.
            seed: The fading is that of an Emulator with this seed. With None it draws one, and the
                picture names it.
            link: For several antennas, the input and the output to show, counted from 0.

        Returns:
            A Matplotlib figure, or the axes if they were given. A notebook shows either once.

        Examples:
            >>> chanlab.Scenario.from_profile("EVA", max_doppler_hz=70).plot().savefig("eva.png")
        """
        drawn, warnings = painter()(self, axes, duration_s, sample_rate_hz, seed, link)
        warn_of(warnings)
        return drawn


def checked_scenario(scenario: object) -> Scenario:
    if not isinstance(scenario, Scenario):
        raise refusal("not_a_scenario", scenario=scenario)
    return scenario


def has_recorded_paths(scenario: Scenario) -> bool:
    return bool(scenario.imported or scenario.replay)


def files_played(scenario: Scenario) -> list[pathlib.Path]:
    """Returns the files of its paths and of its interference, without reading any."""
    players = scenario.imported or scenario.replay, *(scenario.interference or ())
    return [file for player in players if player for file in player.files()]


def holding_its_files(scenario: Scenario) -> Scenario:
    """Returns an equal scenario. It reads its files once, for itself and all made from it."""
    source = checked_scenario(scenario).imported or scenario.replay
    if source:
        scenario = scenario.replace(**{str(source_key(scenario)): source.held()})
    if scenario.interference:
        scenario = scenario.replace(interference=[each.held() for each in scenario.interference])
    return scenario


def first_distance_m(scenario: Scenario) -> float | None:
    if scenario.track:
        return float(scenario.track.course.distances_m[0])
    return (
        scenario.distance_m[0][1] if isinstance(scenario.distance_m, tuple) else scenario.distance_m
    )


def track_doppler_hz(scenario: Scenario) -> float:
    """Returns the size of the track's largest Doppler shift, or 0."""
    if not (scenario.track and scenario.carrier_hz):
        return 0.0
    return scenario.track.course.top_speed_m_s / SPEED_OF_LIGHT_M_S * scenario.carrier_hz


def slant_counts(scenario: Scenario, stage: Stage | None = None) -> tuple[int, int]:
    stage = stage or (scenario.timeline[0] if scenario.timeline else None)
    chosen = (stage.polarization if stage else None) or scenario.polarization
    return (len(chosen.tx_slants_deg), len(chosen.rx_slants_deg)) if chosen else (1, 1)


def uses_signal_power(scenario: Scenario) -> bool:
    if scenario.interference or (scenario.radio and scenario.radio.uses_signal_power):
        return True
    return any(part.noise for part in (scenario, *(scenario.timeline or ())))


def antennas_of(scenario: Scenario) -> Antennas:
    """An imported file is read only now, once its name counts from the right folder."""
    if scenario.imported is None:
        return scenario.antennas or Antennas()
    outputs, inputs = scenario.imported.snapshots().gains.shape[:2]
    if scenario.antennas not in (None, own := Antennas(tx=inputs, rx=outputs)):
        raise refusal(
            "antennas_differ_from_import",
            file=scenario.imported.file,
            inputs=inputs,
            outputs=outputs,
        )
    return own
