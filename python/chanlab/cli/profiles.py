"""List the standard profiles, or show one."""

import argparse
from typing import Any

from ..base.units import quantity
from ..scenario.profile_list import describe, describe_all
from .arguments import add_json
from .printing import print_result, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        nargs="?",
        help="show the paths of this profile; without it, all are listed",
    )
    add_json(parser)


def _print_list(lists: dict[str, Any]) -> None:
    rows = [("Profile", "Standard", "Paths", "RMS spread")]
    for each in lists["profiles"]:
        spread = quantity(each["rms_delay_spread_s"], "s")
        rows.append((each["name"], each["standard"], str(len(each["paths"])), spread))
    print_table(rows, left_columns=2)
    print()
    presets = [(each["name"], each["standard"]) for each in lists["presets"]]
    print_table([("Preset", "Standard"), *presets], left_columns=2)


def _print_one(profile: dict[str, Any]) -> None:
    print(f"{profile['name']}: {profile['standard']}")
    print(f"RMS delay spread {quantity(profile['rms_delay_spread_s'], 's')}")
    if profile["max_doppler_hz"] is not None:
        print(f"Maximum Doppler {profile['max_doppler_hz']:g} Hz, unless you give another")
    print(f"{profile['note']}\n" if profile["note"] else "")
    rows = [("Delay", "Power", "Spectrum", "")]
    for path in map(dict, profile["paths"]):
        delay = quantity(path.pop("delay_s"), "s", 5)
        power = f"{round(path.pop('power_db'), 1) + 0.0:.1f} dB"  # the sum turns -0.0 into 0.0
        spectrum = path.pop("spectrum")
        rest = ", ".join(f"{name}: {value}" for name, value in path.items()).replace("'", "")
        rows.append((delay, power, spectrum, rest))
    print_table(rows, left_columns=4)


def run(arguments: argparse.Namespace) -> None:
    result = describe_all() if arguments.name is None else describe(arguments.name)
    print_result(result, arguments.json, _print_list if arguments.name is None else _print_one)
