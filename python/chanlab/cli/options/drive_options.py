"""The arguments by which `emulate` and `network` are seen and driven while they run."""

import argparse
from pathlib import Path

from ...emulator.drive.drive import DriveOptions
from ...stream.tap import Taps


def add_drive_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("while it runs").add_argument
    add("--live", action="store_true", help="show the channel and its controls in a window")
    add(
        "--control",
        metavar="ADDRESS",
        help="take changes at this socket: as JSON at zmq:PORT, or as SCPI at scpi:PORT",
    )
    add(
        "--log",
        type=Path,
        metavar="FILE",
        help="write the levels, the gains and every change to this CSV file, against sample time",
    )
    add(
        "--tap",
        type=Path,
        metavar="NAME",
        help="record what passes through each socket and radio, in files whose names start so",
    )


def drive_options_from(arguments: argparse.Namespace) -> DriveOptions | None:
    if not (arguments.live or arguments.control or arguments.log):
        return None
    return DriveOptions(arguments.log)


def taps_from(arguments: argparse.Namespace) -> Taps | None:
    return arguments.tap and Taps(arguments.tap)
