"""Write a scenario from a stored sounding."""

import argparse

from ..jobs.fit import fit
from .arguments import add_json, add_threshold
from .printing import print_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--out", metavar="SCENARIO.yaml", required=True)
    parser.add_argument(
        "--replay", action="store_true", help="play the measured responses, not a model"
    )
    add_threshold(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    result = fit(arguments.folder, arguments.out, arguments.threshold_db, arguments.replay)
    print_result(result, arguments.json, lambda _: print(f"Wrote {arguments.out}"))
