"""Open GNU Radio Companion with the Channel Lab blocks."""

import argparse

from ..base.errors import InputError
from ..jobs.companion import compile_flowgraph, open_companion


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="a flowgraph, or the name of an example, which is copied into this folder and opened",
    )
    parser.add_argument(
        "--compile", metavar="DIR", help="compile it into this folder with grcc, and do not open it"
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.compile is None:
        open_companion(arguments.file)
    elif arguments.file is None:
        raise InputError("--compile needs a flowgraph; name one")
    else:
        compile_flowgraph(arguments.file, arguments.compile)
