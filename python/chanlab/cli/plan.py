"""Choose a probe for a bandwidth, a longest delay and a speed."""

import argparse

from ..base.arrays import SPEED_OF_LIGHT_M_S
from ..base.errors import InputError
from ..base.records import integer, number, positive
from ..probing.probes import DEFAULT_ROLLOFF
from ..recordings.iq_input import usual_rate
from ..report.labels import labelled_rows
from ..sounder.planning import Plan, plan
from .arguments import add_frequency, add_json, add_released_spelling, checked
from .printing import print_result, print_table

_LABELS = {
    "chips": "Chips",
    "sample_rate_hz": "Sample rate",
    "period_s": "Period",
    "delay_resolution_s": "Delay resolution",
    "distance_resolution_m": "  as path length",
    "delay_range_s": "Delay range",
    "max_doppler_hz": "Doppler expected",
    "doppler_range_hz": "Doppler range (±)",
    "processing_gain_db": "Processing gain",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--bandwidth",
        type=checked(number()),
        required=True,
        metavar="HZ",
        help="the bandwidth that the probe may occupy",
    )
    add(
        "--max-delay",
        type=checked(positive()),
        required=True,
        metavar="S",
        help="the delay of the last echo that you expect",
    )
    motion = parser.add_mutually_exclusive_group().add_argument
    motion(
        "--speed",
        type=checked(number(0)),
        metavar="M/S",
        help="the highest speed of the terminal; it needs --frequency",
    )
    motion(
        "--doppler",
        type=checked(number(0)),
        default=0.0,
        metavar="HZ",
        help="the maximum Doppler shift that you expect (default 0)",
    )
    add_released_spelling(parser, "--carrier", add_frequency(parser))
    add(
        "--sps",
        type=checked(integer(1, 64)),
        default=2,
        metavar="K",
        help="samples per chip (default 2)",
    )
    add(
        "--rolloff",
        type=checked(number(0, 1)),
        default=DEFAULT_ROLLOFF,
        metavar="B",
        help="the roll-off of the root-raised-cosine chips (default %(default)g)",
    )
    add_json(parser)


def _print_plan(result: Plan) -> None:
    print_table(labelled_rows(result, _LABELS))
    print(
        f"\nFor probe and sound: --degree {result.degree} --sps {result.samples_per_chip} "
        f"--rolloff {result.rolloff:g} --rate {result.sample_rate_hz:.10g}"
    )


def run(arguments: argparse.Namespace) -> None:
    doppler_hz = arguments.doppler
    if arguments.speed:
        if arguments.frequency is None:
            raise InputError("--speed gives no Doppler without --frequency; add it")
        doppler_hz = arguments.speed * arguments.frequency / SPEED_OF_LIGHT_M_S
    bandwidth_hz = usual_rate(arguments.bandwidth, "bandwidth_hz")
    result = plan(bandwidth_hz, arguments.max_delay, doppler_hz, arguments.sps, arguments.rolloff)
    print_result(result, arguments.json, _print_plan)
