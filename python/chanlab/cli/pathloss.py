"""Fit exponent, intercept and sigma to a table of losses or levels."""

import argparse
from pathlib import Path

from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_carrier
from ..base.records import decibels
from ..campaign.level_tables import TableFit, path_loss_of_table
from ..report.labels import interval_text
from .arguments import add_distance_unit, add_json, checked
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
        "--frequency",
        type=checked(read_carrier),
        metavar="HZ",
        help="the carrier frequency; with it, a second fit starts from the loss of free space at "
        "1 m",
    )
    add("--plot", metavar="FILE.png", help="draw the points and the fit into this file")
    add_json(parser)


def _print_fit(result: TableFit) -> None:
    print_columns(result.columns)
    fit = result.fit
    rows = [(f"{fit.points} points", "Fit", "95% interval")]
    for figure in (fit.exponent, fit.intercept_db, fit.sigma_db):
        label = f"{figure.label} ({figure.unit})" if figure.unit else figure.label
        rows.append((label, f"{figure.number:.2f}", interval_text(figure)))
    if fit.close_in_exponent is not None:
        rows.append(("Exponent from free space at 1 m", f"{fit.close_in_exponent:.2f}", ""))
    print_table(rows)


def run(arguments: argparse.Namespace) -> None:
    fit, distances_m, losses_db = path_loss_of_table(
        arguments.table,
        distance=arguments.distance_column,
        loss=arguments.loss_column,
        level=arguments.level_column,
        tx_power=arguments.tx_power_column,
        unit=arguments.unit,
        tx_power_dbm=arguments.tx_power,
        carrier_hz=arguments.frequency,
    )
    if arguments.plot:
        from ..report.figures import save_figure
        from ..report.path_loss_plot import path_loss_figure

        refuse_to_overwrite([Path(arguments.plot)], [arguments.table])
        save_figure(
            path_loss_figure(distances_m, losses_db, fit.fit, Path(arguments.table).name),
            arguments.plot,
        )
    print_result(fit, arguments.json, _print_fit)
