"""The arguments of a modem that is a pair of programs."""

import argparse
from pathlib import Path
from typing import Any

from ...base.errors import refusal
from ...base.notices import Option
from ...base.records import decibels, integer, number, positive
from ...modems.programs.packet_rates import DEFAULT_RUNS, DEFAULT_TIMEOUT_S, Trials
from ...modems.programs.program import Program
from ...modems.search import HIGHEST_DB, LOWEST_DB
from ...scenario.schema import read_signal_power
from ..arguments import add_file_options, checked

# These are the names of all that `add_program_options` adds.
PROGRAM_OPTIONS = (
    *("snr", "receive", "count", "packets", "runs", "burst", "timeout"),
    *("snr_bandwidth", "signal_power", "headroom", "rate", "format"),
)


def add_program_options(parser: argparse.ArgumentParser) -> None:
    group: Any = parser.add_argument_group("a modem that is a program, with --send")
    add = group.add_argument
    add(
        "--receive",
        metavar="COMMAND",
        help="the receiver, which reads {received.wav}, with any extension, or else standard input",
    )
    add(
        "--count",
        metavar="PATTERN",
        help=r"a regular expression for what the receiver prints, such as '(\d+) packets'; the "
        "group of its last match is the count, and without a group each match is a packet",
    )
    add(
        "--packets",
        type=checked(integer(1, 10**9)),
        metavar="N",
        help="how many packets the sender sends each time that it runs",
    )
    add(
        "--snr",
        type=checked(number(LOWEST_DB, HIGHEST_DB)),
        nargs="+",
        metavar="DB",
        help="the signal-to-noise ratios to measure at, as 'chanlab emulate' sets them",
    )
    add(
        "--runs",
        type=checked(integer(1, 100_000)),
        metavar="N",
        help="run the programs so often at each point, each time with new fading and noise "
        f"(default {DEFAULT_RUNS}, and more for --find-snr)",
    )
    add(
        "--burst",
        type=checked(integer(1, 10**9)),
        metavar="N",
        help="promise that no fade or loss of lock costs more packets in a row, which narrows the "
        "intervals (default a whole run)",
    )
    add(
        "--timeout",
        type=checked(number(0)),
        metavar="S",
        help="fail if a program runs for longer, and end it with its children; 0 never does "
        f"(default {DEFAULT_TIMEOUT_S:g})",
    )
    add(
        "--snr-bandwidth",
        type=checked(positive(1e12)),
        metavar="HZ",
        help="the bandwidth in which the SNR holds (default the sample rate, or 3000 for audio)",
    )
    add(
        "--signal-power",
        type=checked(read_signal_power),
        metavar="P",
        help="the sender's power, which the SNR is against, or keyed to measure it between the "
        "silences (default keyed, but the mean for a file of complex samples)",
    )
    add(
        "--headroom",
        type=checked(decibels),
        metavar="DB",
        help="lower the receiver's samples by so much (default enough for audio and integers not "
        "to clip)",
    )
    add_file_options(group)


def program_from(arguments: argparse.Namespace) -> Program:
    for name in ("receive", "count", "packets"):
        if getattr(arguments, name) is None:
            raise refusal("modem_option_missing", modem=Option("send"), option=Option(name))
    return Program(
        *Program.commands(arguments.send, arguments.receive),
        count=arguments.count,
        packets=arguments.packets,
        directory=str(Path.cwd()),
        sample_rate_hz=arguments.rate,
        sample_format=arguments.format,
        headroom_db=arguments.headroom,
    )


def trials_from(arguments: argparse.Namespace) -> Trials:
    return Trials(
        runs=arguments.runs,
        burst=arguments.burst,
        seed=arguments.seed or 0,
        timeout_s=DEFAULT_TIMEOUT_S if arguments.timeout is None else arguments.timeout,
        snr_bandwidth_hz=arguments.snr_bandwidth,
    )
