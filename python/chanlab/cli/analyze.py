"""Give the statistics of a sounding, a swept measurement or impulse responses."""

import argparse
from pathlib import Path

from ..analysis.channel_statistics import DEFAULT_EXCESS_DB, DEFAULT_FADE_DB
from ..base.quantities import read_depth_db
from ..base.records import decibels, integer, number, positive
from ..base.text_files import write_text
from ..formats.iq_input import usual_rate
from ..formats.iq_output import refuse_to_overwrite
from ..formats.sounding_folder import files_in
from ..jobs.analyze import ImportOptions, analyze
from .arguments import add_json, add_threshold, checked
from .printing import print_result
from .summary import print_summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="DIR|FILE", help="a stored sounding; or Touchstone, .npy, .mat or CSV")
    add_threshold(parser)
    add(
        "--excess-db",
        type=checked(read_depth_db),
        default=DEFAULT_EXCESS_DB,
        metavar="X",
        help="for the maximum excess delay (default %(default)g)",
    )
    add(
        "--fade-db",
        type=checked(decibels),
        default=DEFAULT_FADE_DB,
        metavar="X",
        help="level for crossings (default %(default)g)",
    )
    add("--report", metavar="FILE.html", help="write a self-contained report")
    add_json(parser)
    group = parser.add_argument_group("other instruments' files (their default threshold is 30 dB)")
    spacing = group.add_mutually_exclusive_group().add_argument
    spacing("--tap-spacing", type=checked(positive(1, "1.6 ns is 1.6e-9")), metavar="S")
    spacing("--rate", type=checked(number()), metavar="HZ", help="taps per second")
    add = group.add_argument
    add("--interval", type=checked(positive()), metavar="S", help="time between responses")
    add("--band", type=checked(number(0)), nargs=2, metavar="HZ", help="the part of a sweep to use")
    add("--variable", metavar="NAME", help="the array to read, or a parameter such as S21")
    add(
        "--delay-axis",
        type=checked(integer(0, 1)),
        metavar="N",
        help="1 if each row is a response, else 0",
    )


def run(arguments: argparse.Namespace) -> None:
    path = Path(arguments.input)
    if arguments.report:
        refuse_to_overwrite([Path(arguments.report)], [path, *files_in(path)])
    tap_s = arguments.tap_spacing if arguments.rate is None else 1 / usual_rate(arguments.rate)
    options = ImportOptions(
        arguments.variable, tap_s, arguments.interval, arguments.band, arguments.delay_axis
    )
    result = analyze(path, options, arguments.threshold_db, arguments.excess_db, arguments.fade_db)
    if arguments.report:
        from ..report.analysis_page import analysis_page

        write_text(
            arguments.report,
            analysis_page(result.summary, result.measurement, result.link, result.settings),
        )
    print_result(result.summary, arguments.json, print_summary)
