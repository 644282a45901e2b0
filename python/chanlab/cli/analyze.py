"""Give the statistics of a sounding, a swept measurement or impulse responses."""

import argparse
from pathlib import Path

from ..analysis.channel_statistics import DEFAULT_EXCESS_DB, DEFAULT_FADE_DB
from ..analysis.timeline import StepRow
from ..base.errors import InputError
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_depth_db
from ..base.records import decibels, positive
from ..base.text_files import write_text
from ..campaign.route.join import Route
from ..campaign.route.tracks import read_track
from ..sounder.analyze import analyze
from ..tables.csv_output import write_csv
from .arguments import (
    add_distance_unit,
    add_json,
    add_plots,
    add_threshold,
    add_tx_position,
    check_plots,
    checked,
)
from .flags import COMMAND
from .options.import_options import add_import_options, import_options_from
from .printers.analysis_summary import print_analysis
from .printing import csv_row, print_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "input",
        metavar="DIR|FILE",
        help="a stored sounding, or another instrument's Touchstone, .npy, .mat or CSV file",
    )
    add_threshold(parser)
    add(
        "--excess-db",
        type=checked(read_depth_db),
        default=DEFAULT_EXCESS_DB,
        metavar="DB",
        help="the maximum excess delay spans the paths within so many dB of the strongest (default "
        "%(default)g)",
    )
    add(
        "--fade-db",
        type=checked(decibels),
        default=DEFAULT_FADE_DB,
        metavar="DB",
        help="the level in dB, against the strongest path's mean, at which its fades are counted "
        "(default %(default)g)",
    )
    add(
        "--report",
        metavar="FILE.html",
        help="write a report with plots, as one self-contained file",
    )
    add_plots(parser)
    add_json(parser)
    group = parser.add_argument_group("drives and walks")
    add = group.add_argument
    add(
        "--every",
        type=checked(positive()),
        metavar="S",
        help="also give a timeline, with the figures of each S seconds",
    )
    add("--csv", metavar="FILE", help="write that timeline as a table")
    add(
        "--positions",
        metavar="TRACK",
        help="where the receiver was: GPX, or a table of time with lat and lon, x and y, or "
        "distance",
    )
    add(
        "--start-time", metavar="TIME", help="when the sounding began, such as 2026-03-14T09:30:05Z"
    )
    add_tx_position(group)
    add_distance_unit(group)
    add_import_options(parser)


def _route(arguments: argparse.Namespace) -> Route | None:
    if (arguments.csv or arguments.positions) and not arguments.every:
        raise InputError("--csv and --positions are for a timeline; give --every too")
    if arguments.positions:
        track = read_track(arguments.positions, arguments.unit)
        return Route(track, arguments.tx_position, arguments.start_time)
    if arguments.tx_position or arguments.unit or arguments.start_time:
        raise InputError(
            "--tx-position, --unit and --start-time go with a track; give --positions too"
        )
    return None


def _check_outputs(arguments: argparse.Namespace) -> None:
    check_plots(arguments)
    outputs = [Path(each) for each in (arguments.report, arguments.csv) if each]
    refuse_to_overwrite(outputs, [arguments.input, arguments.positions])
    if len({each.resolve() for each in outputs}) < len(outputs):
        raise InputError(f"--report and --csv are both {arguments.csv}; give two names")


def _step_cells(step: StepRow) -> dict[str, object]:
    """Gives each interval two columns, such as k_factor_low_db and k_factor_high_db."""
    cells = csv_row(step)
    for key, (low, high) in step.intervals.items():
        del cells[key]
        cells |= {key.replace("interval", "low"): low, key.replace("interval", "high"): high}
    return cells


def run(arguments: argparse.Namespace) -> None:
    path, route = Path(arguments.input), _route(arguments)
    _check_outputs(arguments)
    analysis = analyze(
        path,
        import_options_from(arguments),
        arguments.threshold_db,
        arguments.excess_db,
        arguments.fade_db,
        arguments.every,
        route,
    )
    if arguments.report or arguments.plots:
        from ..report.analysis_page import analysis_page
        from ..report.figures import save_plots

        page = analysis_page(analysis, route.origin if route else None, COMMAND)
        if arguments.plots:
            others = path, arguments.positions, arguments.report, arguments.csv
            save_plots(page.plots, Path(arguments.plots), arguments.force, others)
        if arguments.report:
            write_text(arguments.report, page.text())
    if arguments.csv:
        rows = [_step_cells(row) for row in analysis.result.timeline or ()]
        write_csv(arguments.csv, list(dict.fromkeys(key for row in rows for key in row)), rows)
    print_result(analysis.result, arguments.json, print_analysis)
