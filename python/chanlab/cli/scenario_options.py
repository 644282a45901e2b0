"""The arguments that choose a channel."""

import argparse
from typing import Any

from ..base.quantities import read_seed
from ..base.records import number, positive
from ..base.text_files import FileName
from ..base.units import quantity
from ..scenario.overrides import Overridden, at_point
from ..scenario.remarks import ScenarioFacts
from ..scenario.schema import Scenario, files_played, holding_its_files
from .arguments import checked


def add_scenario_options(
    parser: argparse.ArgumentParser, sweeps: bool = False, required: bool = True
) -> Any:
    many: dict[str, Any] = {"nargs": "+"} if sweeps else {}
    group = parser.add_argument_group("channel")
    source = group.add_mutually_exclusive_group(required=required)
    source.add_argument(
        "--profile",
        metavar="NAME",
        help="a standard profile, such as EVA; 'chanlab profiles' lists them",
    )
    source.add_argument("--scenario", metavar="FILE", help="a scenario file")
    group.add_argument(
        "--doppler",
        type=checked(number(0)),
        metavar="HZ",
        help="the maximum Doppler shift, in place of the scenario's or the profile's own",
        **many,
    )
    group.add_argument(
        "--delay-spread",
        type=checked(positive()),
        metavar="S",
        help="scale the delays to this RMS delay spread",
        **many,
    )
    group.add_argument(
        "--seed",
        type=checked(read_seed),
        metavar="N",
        help="the same number gives the same channel again",
    )
    return group


def base_scenario(arguments: argparse.Namespace) -> Scenario:
    if arguments.profile is not None:
        return Scenario.from_profile(arguments.profile)
    return holding_its_files(Scenario.load(arguments.scenario))


def scenario_from(arguments: argparse.Namespace) -> Overridden:
    return at_point(base_scenario(arguments), arguments.doppler, arguments.delay_spread)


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
