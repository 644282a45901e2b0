"""The arguments that say where tasks run."""

import argparse
from pathlib import Path

from ...base.records import integer
from ...runtime.task_pool import Pool
from ..arguments import checked


def add_pool_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("where it runs").add_mutually_exclusive_group().add_argument
    add(
        "--workers",
        type=checked(integer(1, 1024)),
        metavar="N",
        help="how many processes share the work (default one for each core)",
    )
    add(
        "--scheduler",
        metavar="ADDRESS",
        help="run on the Dask cluster with this scheduler, as in tcp://127.0.0.1:8786",
    )


def pool_from(arguments: argparse.Namespace) -> Pool:
    return Pool(
        arguments.workers, arguments.scheduler, Path(arguments.out) if arguments.out else None
    )
