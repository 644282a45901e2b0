"""Arguments that several commands share."""

import argparse
from typing import Any

from ..base.errors import InputError
from ..base.quantities import read_carrier, read_depth_db, read_threads
from ..base.records import Reader, choice, number
from ..recordings.sample_types import RAW_FORMATS
from ..tables.unit_names import LENGTH
from .parsing.units import Quantity
from .parsing.values import FlagReader

FORMATS = f"{', '.join(RAW_FORMATS)}, where c is for I and Q, and r for real samples"


def checked(read: Reader, quantity: Quantity | None = None) -> Any:
    """Makes a record's reader into an argparse type.

    A number then takes the units of its flag's metavar, such as HZ, S or DB, and a range if the
    flag takes several. Give `quantity` only for a metavar that tells no unit.
    """
    return FlagReader(read, quantity)


def add_released_spelling(parser: Any, flag: str, action: argparse.Action) -> None:
    """Keeps a flag that was renamed working, and out of the help."""
    parser.add_argument(
        flag, dest=action.dest, type=action.type, metavar=action.metavar, help=argparse.SUPPRESS
    )


def add_frequency(parser: Any, use: str = "") -> argparse.Action:
    action: argparse.Action = parser.add_argument(
        "--frequency", type=checked(read_carrier), metavar="HZ", help=f"the carrier frequency{use}"
    )
    return action


def add_rate(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("--rate", type=checked(number()), metavar="HZ", help=meaning)


def add_file_options(parser: argparse.ArgumentParser) -> None:
    add_rate(parser, "the sample rate, such as 2.5M; needed unless the recording gives it")
    parser.add_argument(
        "--format",
        help=f"the sample type of a raw file whose extension does not tell it: {FORMATS}",
    )


def add_threads(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--threads",
        type=checked(read_threads),
        metavar="N",
        help="how many threads share the work; any number gives the same output (default "
        f"{default})",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def add_plots(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--plots",
        metavar="DIR",
        help="save each plot in this folder, as PDF and SVG, with its data as CSV",
    )
    parser.add_argument("--force", action="store_true", help="replace the plots in that folder")


def check_plots(arguments: argparse.Namespace) -> None:
    if arguments.force and not arguments.plots:
        raise InputError("--force is for the folder of --plots; give that too")


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--force", action="store_true", help="replace what --out holds, unless it is an input"
    )


def add_distance_unit(parser: Any) -> None:
    parser.add_argument(
        "--unit",
        type=checked(choice(LENGTH.units)),
        metavar="UNIT",
        help="the unit of the table's distances, such as m, km, ft or mi (default that in its "
        "header, or else m)",
    )


def add_tx_position(parser: Any) -> None:
    parser.add_argument(
        "--tx-position",
        type=checked(number()),
        nargs="+",
        metavar="C",
        help="where the transmitter is: x and y in metres (default 0 0), or latitude and longitude",
    )


def add_threshold(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threshold-db",
        type=checked(read_depth_db),
        metavar="DB",
        help="count paths down to so far below the peak, or to the noise if that is higher "
        "(default 50)",
    )
