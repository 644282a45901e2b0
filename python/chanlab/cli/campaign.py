"""Sound a folder of recordings into one table and one report."""

import argparse
import functools
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.overwriting import refuse_to_overwrite
from ..base.records import number
from ..base.text_files import write_text
from ..base.units import printable
from ..campaign.area import Campaign
from ..campaign.area_rows import area_tables
from ..campaign.campaign import Reading, campaign, find_recordings
from ..campaign.groups import BY_FOLDER, NO_GROUPS, find_groups
from ..campaign.page import campaign_page
from ..campaign.route.positions import Positions, read_positions
from ..campaign.scenario_files import with_scenario_files
from ..probing.setup import SounderSetup
from ..report.figures import save_plots
from ..tables.csv_output import write_csv
from .arguments import (
    add_distance_unit,
    add_file_options,
    add_json,
    add_plots,
    add_threshold,
    add_tx_position,
    check_plots,
    checked,
)
from .flags import COMMAND
from .options.pool_options import add_pool_options, pool_from
from .options.receiver_options import add_receiver_options, setup_from
from .printing import csv_row, print_result, print_table

_TABLE = "campaign.csv"
_REPORT = "report.html"
_WITH_INTERVALS = (
    *(("path_loss", "db"), ("rms_delay_spread", "s"), ("mean_excess_delay", "s")),
    *(("doppler_spread", "hz"), ("k_factor", "db"), ("narrowband_k_factor", "db")),
)
_COLUMNS = (
    "file",
    "distance_m",
    "path_loss_db",
    *("rms_delay_spread_s", "mean_excess_delay_s", "doppler_spread_hz", "dynamic_range_db"),
    *("threshold_db", "snapshots", "gaps", "cfo_hz", "clock_offset_ppm"),
    "paths",
    "warnings",
    "error",
    "spread_floor_s",
    *("group", "k_factor_db", "narrowband_k_factor_db"),
    *(f"{name}_{end}_{unit}" for name, unit in _WITH_INTERVALS for end in ("low", "high")),
    "withheld",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="the folder that holds the recordings")
    add(
        "--out",
        metavar="DIR",
        required=True,
        help="the folder for the table, the report and the scenarios; the same command then "
        "resumes a stopped run",
    )
    add(
        "--positions",
        metavar="TABLE",
        help="where each recording was made: a table of file names with distance, x and y, or lat "
        "and lon",
    )
    add(
        "--group-by",
        metavar="COLUMN",
        help="what divides the recordings into groups: a column of the positions, `folder` or "
        "`none` (default a column such as group or los, or else the subfolders)",
    )
    add_tx_position(parser)
    add_distance_unit(parser)
    add(
        "--share",
        type=checked(number(1, 100, "it is a percentage")),
        default=90.0,
        metavar="PERCENT",
        help="the share of the area in which the usable bit rate must hold (default 90)",
    )
    add_file_options(parser)
    add_threshold(parser)
    add_plots(parser)
    add_json(parser)
    add_receiver_options(parser)
    add_pool_options(parser)


def _csv_row(recording: object) -> dict[str, Any]:
    row: dict[str, Any] = csv_row(recording)
    for name, unit in _WITH_INTERVALS:
        ends = row.get(f"{name}_interval_{unit}", (None, None))
        row[f"{name}_low_{unit}"], row[f"{name}_high_{unit}"] = ends
    if isinstance(reasons := row.get("withheld"), dict):
        row["withheld"] = "; ".join(f"{key}: {reason}" for key, reason in reasons.items())
    return row


def _store(arguments: argparse.Namespace, result: Campaign) -> None:
    out = Path(arguments.out)
    write_csv(out / _TABLE, _COLUMNS, map(_csv_row, (*result.recordings, *result.skipped)))
    page = campaign_page(Path(arguments.folder).resolve().name, result, COMMAND)
    write_text(out / _REPORT, page.text())
    if arguments.plots:
        others = [arguments.positions, out / _TABLE]
        save_plots(page.plots, Path(arguments.plots), arguments.force, others)


def _print(result: Campaign) -> None:
    (_, whole), *groups = area_tables(result)
    print_table(whole, left_columns=2)
    for heading, rows in groups:
        print(f"\n{printable(heading)}")
        print_table(rows, left_columns=2)


def run(arguments: argparse.Namespace) -> None:
    folder, out, table = Path(arguments.folder), Path(arguments.out), arguments.positions
    check_plots(arguments)
    names = find_recordings(folder, (table, arguments.probe, arguments.calibration))
    positions, group_by = Positions(), arguments.group_by
    if table:
        refuse_to_overwrite([out / _TABLE, out / _REPORT], [table])
        column = None if group_by in (BY_FOLDER, NO_GROUPS) else group_by
        positions = read_positions(table, names, arguments.unit, arguments.tx_position, column)
    elif arguments.tx_position or arguments.unit:
        raise InputError("--tx-position and --unit describe a table; give --positions too")
    groups = find_groups(names, positions, group_by)

    @functools.cache
    def setup_for(
        rate_hz: float, channels: int, frequency_hz: float | None, sent: str
    ) -> SounderSetup:
        return setup_from(arguments, rate_hz, channels, frequency_hz, json.loads(sent))

    reading = Reading(setup_for, arguments.rate, arguments.format, arguments.threshold_db)
    share, pool = arguments.share / 100, pool_from(arguments)
    result = campaign(folder, names, reading, positions, groups, share, pool)
    result = with_scenario_files(replace(result, calibrated=bool(arguments.calibration)), out)
    _store(arguments, result)
    print_result(result, arguments.json, _print)
