"""Sound a folder of recordings into one table and one report."""

import argparse
import functools
import json
from dataclasses import replace
from pathlib import Path

from ..base.errors import InputError
from ..base.notices import Notice
from ..base.overwriting import refuse_to_overwrite
from ..base.records import number
from ..base.text_files import write_text
from ..campaign.area import Campaign
from ..campaign.campaign import Reading, campaign, find_recordings
from ..campaign.page import area_rows, campaign_page
from ..campaign.route.positions import read_distances
from ..probing.setup import SounderSetup
from ..tables.csv_output import write_csv
from .arguments import (
    add_distance_unit,
    add_file_options,
    add_json,
    add_threshold,
    add_tx_position,
    checked,
)
from .flags import COMMAND
from .pool_options import add_pool_options, pool_from
from .printing import csv_row, print_result, print_table
from .receiver_options import add_receiver_options, setup_from

_TABLE = "campaign.csv"
_REPORT = "report.html"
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
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="the folder that holds the recordings")
    add(
        "--out",
        metavar="DIR",
        required=True,
        help="the folder for the table and the report; the same command then resumes a stopped run",
    )
    add(
        "--positions",
        metavar="TABLE",
        help="where each recording was made: a table of file names with distance, x and y, or lat "
        "and lon",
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
    add_json(parser)
    add_receiver_options(parser)
    add_pool_options(parser)


def _store(out: Path, name: str, result: Campaign) -> None:
    write_csv(out / _TABLE, _COLUMNS, map(csv_row, (*result.recordings, *result.skipped)))
    write_text(out / _REPORT, campaign_page(name, result, COMMAND))


def run(arguments: argparse.Namespace) -> None:
    folder, out, table = Path(arguments.folder), Path(arguments.out), arguments.positions
    names = find_recordings(folder, (table, arguments.probe, arguments.calibration))
    distances_m, warnings = dict[str, float](), list[Notice]()
    if table:
        refuse_to_overwrite([out / _TABLE, out / _REPORT], [table])
        distances_m, warnings = read_distances(table, names, arguments.unit, arguments.tx_position)
    elif arguments.tx_position or arguments.unit:
        raise InputError("--tx-position and --unit describe a table; give --positions too")

    @functools.cache
    def setup_for(
        rate_hz: float, channels: int, frequency_hz: float | None, sent: str
    ) -> SounderSetup:
        return setup_from(arguments, rate_hz, channels, frequency_hz, json.loads(sent))

    reading = Reading(setup_for, arguments.rate, arguments.format, arguments.threshold_db)
    result = campaign(
        folder, names, reading, distances_m, arguments.share / 100, pool_from(arguments)
    )
    calibrated = bool(arguments.calibration)
    result = replace(result, calibrated=calibrated, warnings=warnings + result.warnings)
    _store(out, folder.resolve().name, result)
    print_result(result, arguments.json, lambda _: print_table(area_rows(result), left_columns=2))
