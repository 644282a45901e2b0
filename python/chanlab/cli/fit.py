"""Write a scenario from a stored sounding, a table of taps or another instrument's responses."""

import argparse

from ..base.records import positive
from ..sounder.fit import fit
from .arguments import add_json, add_threshold, checked
from .options.import_options import add_import_options, import_options_from
from .printing import print_columns, print_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", help="a stored sounding, or any file that analyze reads"
    )
    parser.add_argument(
        "--out", metavar="SCENARIO.yaml", required=True, help="the scenario file to write"
    )
    kind = parser.add_mutually_exclusive_group().add_argument
    kind(
        "--replay",
        action="store_true",
        help="write a scenario that plays the measured responses, in place of a model",
    )
    kind(
        "--every",
        type=checked(positive()),
        metavar="S",
        help="write a timeline, with a stage fitted to each S seconds",
    )
    add_threshold(parser)
    add_json(parser)
    add_import_options(parser)


def run(arguments: argparse.Namespace) -> None:
    result = fit(
        arguments.folder,
        arguments.out,
        arguments.threshold_db,
        arguments.replay,
        arguments.every,
        import_options_from(arguments),
    )
    if not arguments.json:
        print_columns(result.columns)
    print_result(result, arguments.json, lambda _: print(f"Wrote {arguments.out}"))
