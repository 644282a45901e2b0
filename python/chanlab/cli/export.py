"""Write a channel's gains and delays over time, for a link simulator."""

import argparse
from pathlib import Path

from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_rate
from ..base.records import number
from ..base.units import counted, quantity
from ..emulator.export import USUAL_RATE_HZ, Export, export
from .arguments import add_json, checked
from .printing import print_result
from .scenario_options import (
    add_scenario_options,
    print_scenario_facts,
    scenario_files,
    scenario_from,
)

_read_time = number(1e-9, 1e7, "it is in seconds")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "output",
        metavar="OUT",
        help="a .npz file with Sionna's a and tau, a .mat file with QuaDRiGa's coeff and delay, or "
        "a .csv list of rays",
    )
    add(
        "--duration",
        type=checked(_read_time),
        required=True,
        metavar="S",
        help="how much of the channel to write",
    )
    add(
        "--interval",
        type=checked(_read_time),
        metavar="S",
        help="the time from one snapshot to the next (default one that gives about 20 or more a "
        "Doppler cycle)",
    )
    add(
        "--rate",
        type=checked(read_rate),
        default=USUAL_RATE_HZ,
        metavar="HZ",
        help="the sample rate whose limits hold, and at which imported rays are sampled; the "
        "channel is otherwise the same at any (default 30.72e6)",
    )
    add_json(parser)
    add_scenario_options(parser, has_signal=False)


def _print_done(result: Export) -> None:
    print(
        f"Wrote {result.snapshots:,} snapshots, {quantity(result.interval_s, 's')} apart, of "
        f"{counted(result.paths, 'path')} from {counted(result.inputs, 'input')} to "
        f"{counted(result.outputs, 'output')}, with seed {result.seed}"
    )
    print_scenario_facts(result.facts)


def run(arguments: argparse.Namespace) -> None:
    scenario, warnings = scenario_from(arguments)
    refuse_to_overwrite([Path(arguments.output)], scenario_files(arguments, scenario))
    result = export(
        scenario,
        arguments.output,
        arguments.duration,
        arguments.interval,
        arguments.seed,
        arguments.rate,
    )
    result.warnings.extend(warnings)
    print_result(result, arguments.json, _print_done)
