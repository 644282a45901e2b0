"""Fit exponent, intercept and sigma to a table of losses or levels."""

import argparse
from pathlib import Path

from ..base.overwriting import refuse_to_overwrite
from ..base.records import decibels
from ..base.results import Figure
from ..campaign.level_tables import TableFit, path_loss_of_table
from ..report.path_loss_rows import interval_basis, two_slope_verdict, value_and_interval
from .arguments import add_distance_unit, add_frequency, add_json, checked
from .printing import print_columns, print_result, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "table",
        metavar="TABLE",
        help="a table with a column of distances, and one of losses or received levels",
    )
    add(
        "--distance-column",
        metavar="C",
        help="the column of distances, by its name or its number from 1 (by default the columns "
        "are found by their headers)",
    )
    values = parser.add_mutually_exclusive_group().add_argument
    values("--loss-column", metavar="C", help="the column of path losses")
    values("--level-column", metavar="C", help="the column of received levels")
    add_distance_unit(parser)
    sent = parser.add_mutually_exclusive_group().add_argument
    sent("--tx-power-column", metavar="C", help="the column of transmitted powers")
    sent(
        "--tx-power",
        type=checked(decibels),
        metavar="DBM",
        help="the transmitted power, which turns levels into losses (default the table's, or else "
        "0)",
    )
    add(
        "--sensitivity",
        type=checked(decibels),
        metavar="DBM",
        help="the receiver's sensitivity; levels at or under it, and rows with no reading, then "
        "count as lost",
    )
    add_frequency(parser, "; with it, a second fit starts from the loss of free space at 1 m")
    add(
        "--plot",
        action="append",
        metavar="FILE.png",
        help="draw the points and the fit as .png, .svg or .pdf, or write the plot's data as .csv; "
        "give it once for each file",
    )
    add_json(parser)


def _row(figure: Figure) -> tuple[str, ...]:
    label = f"{figure.label} (dB)" if figure.unit == "dB" else figure.label
    return label, *value_and_interval(figure)


def _print_fit(result: TableFit) -> None:
    print_columns(result.columns)
    fit, slopes = result.fit, result.fit.two_slopes
    lost = f", {fit.lost_points} of them lost" if fit.lost_points else ""
    rows = [(f"{fit.points} points{lost}", "Fit", "95% interval")]
    figures = fit.exponent, fit.intercept_db, fit.sigma_db, fit.decorrelation_m
    fitted = [_row(figure) for figure in figures if not figure.withheld]
    if fit.close_in_exponent is not None:
        fitted.append(("Exponent from free space at 1 m", f"{fit.close_in_exponent:.2f}", ""))
    print_table([*rows, *fitted])
    print(f"\nThe intervals {interval_basis(fit)}.")
    if reason := fit.decorrelation_m.withheld:
        print(f"The decorrelation distance is withheld: {reason}.")
    print(f"Two slopes are {two_slope_verdict(slopes)}.")
    if slopes.supported:
        exponents = slopes.near_exponent, slopes.far_exponent
        others = slopes.breakpoint_m, slopes.intercept_db, slopes.sigma_db
        print()
        print_table([("Two slopes", "Fit", "95% interval"), *map(_row, (*exponents, *others))])


def run(arguments: argparse.Namespace) -> None:
    fit = path_loss_of_table(
        arguments.table,
        distance=arguments.distance_column,
        loss=arguments.loss_column,
        level=arguments.level_column,
        tx_power=arguments.tx_power_column,
        unit=arguments.unit,
        tx_power_dbm=arguments.tx_power,
        carrier_hz=arguments.frequency,
        sensitivity_dbm=arguments.sensitivity,
    )
    if arguments.plot:
        from ..report.figures import save_figure
        from ..report.path_loss_plot import path_loss_figure

        refuse_to_overwrite(map(Path, arguments.plot), [arguments.table])
        figure = path_loss_figure(fit.fit, Path(arguments.table).name)
        for name in arguments.plot:
            save_figure(figure, name)
    print_result(fit, arguments.json, _print_fit)
