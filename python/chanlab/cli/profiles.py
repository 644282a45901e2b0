"""List the standard profiles, or show or draw one profile or scenario."""

import argparse
import secrets
from pathlib import Path
from typing import Any

from ..base.delay_moments import delay_moments
from ..base.errors import refusal
from ..base.notices import Option
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_rate, read_seed
from ..base.records import integer, number
from ..base.units import counted, printable, quantity
from ..scenario.profile_list import describe, describe_all, profiles
from ..scenario.schema import Scenario, files_played, holding_its_files
from ..scenario.settings import delays_and_powers, each_setting
from .arguments import add_json, checked
from .printing import print_result, print_table
from .scenario_options import add_channel_changes, scenario_from

_OF_THE_CHANNEL = ("doppler", "speed", "frequency", "delay_spread", "seed")
_OF_THE_PICTURE = ("duration", "rate", "link")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        nargs="?",
        help="a profile or a scenario file to show; without it, all profiles are listed",
    )
    add_json(parser)
    add_channel_changes(group := parser.add_argument_group("channel"))
    group.add_argument(
        "--seed",
        type=checked(read_seed),
        metavar="N",
        help="show the channel that emulate has with this seed",
    )
    add = parser.add_argument_group("picture").add_argument
    add(
        "--plot",
        metavar="PICTURE",
        nargs="?",
        const="",
        help="draw the delay profile, the Doppler spectra, the fading and the frequency response "
        "as .png, .svg or .pdf, or write their data as .csv (default NAME.png, if that is free)",
    )
    add(
        "--duration",
        type=checked(number(1e-9, 1e7, "it is in seconds")),
        metavar="S",
        help="the time to draw (default all that the scenario plans, or about 20 Doppler cycles)",
    )
    add(
        "--rate",
        type=checked(read_rate),
        metavar="HZ",
        help="the sample rate, which is the band to draw (default one that suits the delay spread)",
    )
    add(
        "--link",
        type=checked(integer(0, 1000)),
        nargs=2,
        metavar=("TX", "RX"),
        help="for several antennas, the input and the output to draw (default 0 0)",
    )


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
    print(f"{printable(profile['name'])}: {profile['standard']}")
    if not profile["paths"]:
        return print(profile["note"])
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


def _print_drawn(result: dict[str, Any]) -> None:
    _print_one(result)
    print(f"\nDrew {printable(result['plot'])}, with seed {result['seed']}")


def _is_file(name: str) -> bool:
    """A profile's name wins, and a misspelt one gets its suggestion."""
    is_profile = name.strip().lower() in map(str.lower, profiles())
    return not is_profile and (Path(name).exists() or "." in name or "/" in name)


def _described(name: str, scenario: Scenario, seed: int) -> dict[str, Any]:
    """Returns the keys that `describe` gives for a profile."""
    own = {"name": name, "standard": "a scenario file", "note": ""}
    if files_played(scenario):
        note = "Its paths are played from a file, and --plot draws them."
        return own | {"note": note, "max_doppler_hz": None, "rms_delay_spread_s": None, "paths": []}
    setting = next(each_setting(scenario, seed))
    usual = {"delay_s": 0.0, "power_db": 0.0, "spectrum": "jakes"}
    paths = [usual | path.keys.to_dict() for path in setting.paths]
    for path, placed in zip(paths, setting.paths, strict=True):
        path |= {"spectrum": "waves"} if placed.waves else {}
    notes = []
    if stages := len(scenario.timeline or ()) or (scenario.walk.areas if scenario.walk else 0):
        noun = "area" if scenario.walk else "stage"
        notes.append(f"These are the paths of the first of {counted(stages, noun)}.")
    if next(each_setting(scenario, seed ^ 1)).paths[-1].keys != setting.paths[-1].keys:
        notes.append(f"They were drawn with seed {seed}.")
    return own | {
        "note": " ".join(notes),
        "max_doppler_hz": setting.max_doppler_hz,
        "rms_delay_spread_s": delay_moments(*delays_and_powers(setting.paths))[1],
        "paths": paths,
    }


def _of_profile(name: str, scenario: Scenario) -> dict[str, Any]:
    """Returns a profile's description, with the delays and the Doppler shift it was given."""
    profile = describe(name)
    if scenario == Scenario.from_profile(name):
        return profile
    changed = _described(name, scenario, 0)
    for path, moved in zip(profile["paths"], changed["paths"], strict=True):
        path |= {key: value for key, value in moved.items() if key in path}
    return profile | {key: changed[key] for key in ("max_doppler_hz", "rms_delay_spread_s")}


def _draw(
    arguments: argparse.Namespace, scenario: Scenario, name: str, seed: int
) -> dict[str, Any]:
    from ..report.channel.draw import Draw
    from ..report.channel.picture import scenario_figure
    from ..report.figures import save_figure

    picture = Path(arguments.plot or f"{Path(name).stem}.png")
    if not arguments.plot and picture.exists():  # The user did not choose this name.
        raise refusal("picture_exists", path=picture)
    refuse_to_overwrite([picture], [arguments.name, *files_played(scenario)])
    draw = Draw(scenario, arguments.duration, arguments.rate, seed, arguments.link or (0, 0))
    save_figure(scenario_figure(draw, Path(name).name), picture)
    return {"plot": str(picture), "seed": seed, "warnings": draw.warnings}


def _refuse_idle_flags(arguments: argparse.Namespace) -> None:
    if arguments.name is None and arguments.plot is not None:
        raise refusal("plot_needs_channel")
    for flags, is_idle, code in (
        (_OF_THE_CHANNEL, arguments.name is None, "only_for_one_channel"),
        (_OF_THE_PICTURE, arguments.plot is None, "only_for_plot"),
    ):
        for flag in flags:
            if is_idle and getattr(arguments, flag) is not None:
                raise refusal(code, option=Option(flag))


def run(arguments: argparse.Namespace) -> None:
    _refuse_idle_flags(arguments)
    if (name := arguments.name) is None:
        return print_result(describe_all(), arguments.json, _print_list)
    is_file = _is_file(name)
    given = holding_its_files(Scenario.load(name)) if is_file else Scenario.from_profile(name)
    scenario, of_flags = scenario_from(arguments, given=given)
    seed = secrets.randbits(32) if arguments.seed is None else arguments.seed
    result = _described(name, scenario, seed) if is_file else _of_profile(name, scenario)
    if arguments.plot is not None:
        result |= _draw(arguments, scenario, result["name"], seed)
    if of_flags:
        result["warnings"] = [*of_flags, *result.get("warnings", ())]
    print_result(result, arguments.json, _print_one if arguments.plot is None else _print_drawn)
