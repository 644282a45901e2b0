"""Find the highest sample rate that this PC sustains for a scenario (default EVA at 70 Hz)."""

import argparse
from typing import Any

from ..base.records import number
from ..base.units import quantity
from ..formats.iq_input import usual_rate
from ..jobs.bench import bench
from .arguments import add_json, add_scenario_options, checked, scenario_from
from .printing import print_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rate", type=checked(number()), metavar="HZ", help="also try this one")
    add_json(parser)
    add_scenario_options(parser, required=False)


def _print_speed(result: dict[str, Any]) -> None:
    highest = quantity(result["max_sample_rate_hz"], "S/s")
    print(f"Keeps up to {highest}, on one core with {result['instruction_set']}")
    if "sample_rate_hz" in result:
        rate = quantity(result["sample_rate_hz"], "S/s", 6)
        print(f"At {rate} it runs at {result['times_real_time']:.2f} times real time")
    print("A radio's driver and your modem need time too, so leave a margin")


def run(arguments: argparse.Namespace) -> None:
    if arguments.profile is None and arguments.scenario is None:
        arguments.profile = "EVA"
        arguments.doppler = 70.0 if arguments.doppler is None else arguments.doppler
    rate_hz = None if arguments.rate is None else usual_rate(arguments.rate)
    print_result(
        bench(scenario_from(arguments), rate_hz, arguments.seed), arguments.json, _print_speed
    )
