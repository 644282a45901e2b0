"""The arguments that add one interferer to a channel."""

import argparse
from pathlib import Path
from typing import Any

from ...base.errors import InputError, errors_about
from ...base.notices import FrontEnd
from ...base.quantities import read_rate
from ...base.records import decibels, number
from ...scenario.interference.keys import Interferer, read_length, read_vd_db
from ...scenario.schema import Scenario, holding_its_files
from ..arguments import checked
from ..parsing.units import FREQUENCY, TIME

_KIND_FLAGS = "--tone, --noise-band, --impulses or --interferer"
_RECORDING_FLAGS = FrontEnd(
    {"sample_rate_hz": "--interferer-rate", "sample_format": "--interferer-format"}, " "
)
# Each of these is only for the flag beside it.
_OWNERS = {"vd": "impulses", "interferer_rate": "interferer", "interferer_format": "interferer"}


def add_interference_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "interference", "These add one interferer. A scenario file can hold several."
    )
    group.add_argument(
        "--sir",
        type=checked(decibels),
        metavar="DB",
        help="the signal-to-interference ratio, C/I, while the interferer is on; alone, it "
        "replaces that of the scenario's one interferer",
    )
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--tone",
        type=checked(number()),
        metavar="HZ",
        help="add a tone, so far from the middle of the band, or at this audio frequency",
    )
    add(
        "--noise-band",
        type=checked(number(), FREQUENCY),
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="add Gaussian noise between these two frequencies",
    )
    add(
        "--impulses",
        type=checked(read_length),
        metavar="S",
        help="add Middleton's class A noise, with impulses of this length; it needs --vd",
    )
    add("--interferer", metavar="FILE", help="add this recording, resampled and in a loop")
    add = group.add_argument
    add(
        "--vd",
        type=checked(read_vd_db),
        metavar="DB",
        help="the voltage deviation of --impulses; a higher one makes them rarer and stronger",
    )
    add(
        "--interferer-rate",
        type=checked(read_rate),
        metavar="HZ",
        help="the sample rate of that recording; needed unless it gives it",
    )
    add(
        "--interferer-format",
        metavar="F",
        help="its sample type, if it is a raw file whose extension does not tell it",
    )
    add(
        "--on-off",
        type=checked(read_length, TIME),
        nargs=2,
        metavar=("ON", "OFF"),
        help="send the interferer in bursts of the first length, with gaps of the second",
    )


def _band_keys(low_hz: float, high_hz: float) -> dict[str, Any]:
    if high_hz <= low_hz:
        raise InputError(
            f"--noise-band is {low_hz:g} {high_hz:g}; give its lower edge, and then a higher one"
        )
    return {"kind": "noise", "offset_hz": (low_hz + high_hz) / 2, "bandwidth_hz": high_hz - low_hz}


def _kind_keys(arguments: argparse.Namespace) -> dict[str, Any]:
    """Returns the keys of the interferer that the flags name, or none."""
    for name, owner in _OWNERS.items():
        if getattr(arguments, name) is not None and getattr(arguments, owner) is None:
            raise InputError(f"--{name.replace('_', '-')} is for --{owner}; give that too")
    if arguments.tone is not None:
        return {"kind": "tone", "offset_hz": arguments.tone}
    if arguments.noise_band:
        return _band_keys(*arguments.noise_band)
    if arguments.impulses:
        if arguments.vd is None:
            raise InputError("--impulses needs --vd, which says how rare they are; try --vd 10")
        return {"kind": "impulses", "impulse_s": arguments.impulses, "vd_db": arguments.vd}
    if arguments.interferer is not None:
        return {
            "kind": "recording",
            "file": Path(arguments.interferer).absolute(),
            "sample_rate_hz": arguments.interferer_rate,
            "format": arguments.interferer_format,
        }
    return {}


def _with_ratio(scenario: Scenario, sir_db: float) -> Scenario:
    if not scenario.interference:
        raise InputError(f"--sir needs an interferer; give {_KIND_FLAGS}")
    if len(scenario.interference) > 1:
        raise InputError(
            f"--sir is one ratio, and the scenario has {len(scenario.interference)} interferers; "
            "change their sir_db in its file"
        )
    changed = scenario.interference[0].replace(sir_db=sir_db)
    return scenario.replace(interference=[changed.held()])


def with_interference(scenario: Scenario, arguments: argparse.Namespace) -> Scenario:
    if "sir" not in arguments:  # The command has none of these options.
        return scenario
    keys = _kind_keys(arguments)
    if not keys:
        if arguments.on_off:
            raise InputError(f"--on-off needs an interferer; give {_KIND_FLAGS}")
        return scenario if arguments.sir is None else _with_ratio(scenario, arguments.sir)
    if arguments.sir is None:
        raise InputError("the interferer needs its ratio to the signal; give --sir")
    if arguments.on_off:
        keys["on_s"], keys["off_s"] = arguments.on_off
    added = Interferer.from_dict({**keys, "sir_db": arguments.sir})
    if added.kind == "recording":
        with errors_about("--interferer", _RECORDING_FLAGS):
            added.capture()
    return holding_its_files(scenario.replace(interference=[*(scenario.interference or ()), added]))
