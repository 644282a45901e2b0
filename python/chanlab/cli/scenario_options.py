"""The arguments that choose a channel."""

import argparse
from typing import Any

from ..base.errors import InputError
from ..base.quantities import LOWEST_CARRIER_HZ, read_seed, read_speed
from ..base.records import number, positive
from ..base.text_files import FileName
from ..base.units import quantity
from ..scenario.overrides import Overridden, at_point, given_doppler_hz, with_motion, with_own_keys
from ..scenario.remarks import ScenarioFacts
from ..scenario.schema import Scenario, files_played, holding_its_files
from .arguments import add_frequency, checked
from .options.interference_options import add_interference_options, with_interference


def add_channel_changes(group: Any, sweeps: bool = False, has_radios: bool = False) -> None:
    many: dict[str, Any] = {"nargs": "+"} if sweeps else {}
    motion = group.add_mutually_exclusive_group().add_argument
    motion(
        "--doppler",
        type=checked(number(0)),
        metavar="HZ",
        help="the maximum Doppler shift, in place of the scenario's or the profile's own",
        **many,
    )
    motion(
        "--speed",
        type=checked(read_speed),
        metavar="M/S",
        help="the same as a speed, such as 120km/h; it needs --frequency, unless the scenario has "
        "a carrier",
        **many,
    )
    if not has_radios:
        add_frequency(group, ", in place of the scenario's")
    group.add_argument(
        "--delay-spread",
        type=checked(positive()),
        metavar="S",
        help="scale the delays to this RMS delay spread",
        **many,
    )


def add_scenario_options(
    parser: argparse.ArgumentParser,
    sweeps: bool = False,
    required: bool = True,
    has_radios: bool = False,
    has_signal: bool = True,
) -> Any:
    """A command that has radios gets --frequency with their options.

    One that passes no signal has no use for interference.
    """
    group = parser.add_argument_group("channel")
    source = group.add_mutually_exclusive_group(required=required)
    source.add_argument(
        "--profile",
        metavar="NAME",
        help="a standard profile, such as EVA; 'chanlab profiles' lists them",
    )
    source.add_argument("--scenario", metavar="FILE", help="a scenario file")
    add_channel_changes(group, sweeps, has_radios)
    group.add_argument(
        "--seed",
        type=checked(read_seed),
        metavar="N",
        help="the same number gives the same channel again",
    )
    if has_signal:
        add_interference_options(parser)
    return group


def _named_scenario(arguments: argparse.Namespace) -> Scenario:
    if arguments.profile is not None:
        return Scenario.from_profile(arguments.profile)
    return holding_its_files(Scenario.load(arguments.scenario))


def _with_carrier(
    scenario: Scenario, arguments: argparse.Namespace, tunes_radio: bool, recorded_hz: float | None
) -> Scenario:
    """Returns the scenario with its carrier, which --frequency sets.

    The frequency of a radio or of a recording is only what --speed falls back on, since a bench
    often emulates one band on another.
    """
    if arguments.frequency and not tunes_radio:
        return scenario.replace(carrier_hz=arguments.frequency)
    if scenario.carrier_hz or arguments.speed is None:
        return scenario
    carrier_hz = arguments.frequency or recorded_hz or 0
    if carrier_hz < LOWEST_CARRIER_HZ:
        raise InputError("--speed gives no Doppler without --frequency; add it")
    return scenario.replace(carrier_hz=carrier_hz)


def base_scenario(arguments: argparse.Namespace) -> Scenario:
    scenario = with_interference(_named_scenario(arguments), arguments)
    return _with_carrier(scenario, arguments, False, None)


def scenario_from(
    arguments: argparse.Namespace,
    tunes_radio: bool = False,
    recorded_hz: float | None = None,
    given: Scenario | None = None,
) -> Overridden:
    """`given` is for a command that names its scenario in another way."""
    named = given or with_interference(_named_scenario(arguments), arguments)
    channel = Overridden(_with_carrier(named, arguments, tunes_radio, recorded_hz))
    if arguments.speed is not None:
        channel = channel.then(with_motion, "speed_m_s", arguments.speed)
    return channel.then(at_point, arguments.doppler, arguments.delay_spread)


def swept_dopplers_hz(arguments: argparse.Namespace, scenario: Scenario) -> list[float]:
    """Returns those of --doppler or of --speed, for a scenario from `base_scenario`."""
    moving = (with_own_keys(scenario, {"speed_m_s": each}) for each in arguments.speed or ())
    return arguments.doppler or [given_doppler_hz(each) for each in moving]


def scenario_files(arguments: argparse.Namespace, scenario: Scenario) -> list[FileName | None]:
    return [arguments.scenario, *files_played(scenario)]


def print_scenario_facts(facts: ScenarioFacts, lead: str = "") -> None:
    if gain_db := facts.normalization_db:
        print(f"{lead}The imported gains were scaled by {gain_db:+.2f} dB, to a mean power of 1")
    if track := facts.track:
        lasts = f", and lasts {quantity(track.duration_s, 's')}" if track.duration_s else ""
        print(
            f"{lead}The track starts with a delay of {quantity(track.first_delay_s, 's', 5)} "
            f"and a Doppler shift of {track.first_doppler_hz:+,.0f} Hz{lasts}"
        )
