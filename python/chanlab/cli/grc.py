"""Open GNU Radio Companion with the Channel Lab blocks."""

import argparse

from ..base.errors import InputError
from ..companion.launch import compile_flowgraph, open_companion


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="a flowgraph, or the name of an example, which is copied into this folder and opened",
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--compile", metavar="DIR", help="compile it into this folder with grcc, and do not open it"
    )
    add("--qt", action="store_true", help="open the Qt Companion, where GNU Radio has it")


def run(arguments: argparse.Namespace) -> None:
    if arguments.compile is None:
        open_companion(arguments.file, arguments.qt)
    elif arguments.file is None:
        raise InputError("--compile needs a flowgraph; name one")
    else:
        compile_flowgraph(arguments.file, arguments.compile)
