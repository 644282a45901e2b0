"""Measure a modem's bit error rate against Eb/N0, Doppler or delay spread."""

import argparse
import json
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.quantities import read_rate
from ..base.records import choice, number
from ..base.text_files import write_text
from ..formats.csv_output import write_csv
from ..formats.iq_output import refuse_to_overwrite
from ..modems.combining import METHODS
from ..modems.error_rates import DEFAULT_BITS, Modem, read_bits, read_ebn0, sweep
from ..modems.reference import BITS_PER_SYMBOL, ReferenceModem
from ..modems.user import ModemCode, UserModem
from ..report.labels import AXES, axis_value
from .arguments import add_json, add_scenario_options, base_scenario, checked
from .pool_options import add_pool_options, pool_from
from .printing import print_result, print_table

_FILES = ("ber.json", "ber.csv", "ber.png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--ebn0", type=checked(read_ebn0), nargs="+", metavar="DB", required=True)
    add(
        "--bits",
        type=checked(read_bits),
        default=DEFAULT_BITS,
        metavar="N",
        help=f"at least, for each point (default {DEFAULT_BITS})",
    )
    add("--out", metavar="DIR", help="store JSON, CSV and a plot; the same command then resumes")
    add_json(parser)
    add_scenario_options(parser, sweeps=True)
    group = parser.add_argument_group("modem")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--modulation", type=checked(choice(BITS_PER_SYMBOL)), help=", ".join(BITS_PER_SYMBOL))
    add("--modem", metavar="FILE.py[:NAME]", help="your own; also MODULE:NAME")
    add = group.add_argument
    add("--symbol-rate", type=checked(read_rate), metavar="HZ", required=True)
    add("--rolloff", type=checked(number(0.05, 1)), metavar="B", help="of the pulse (default 0.35)")
    add(
        "--combining",
        type=checked(choice(METHODS)),
        help=f"for several outputs: {', '.join(METHODS)} (the default)",
    )
    add_pool_options(parser)


def _modem(arguments: argparse.Namespace, outputs: int) -> Modem:
    options = {
        name: value for name in ("rolloff", "combining") if (value := getattr(arguments, name))
    }
    if arguments.modem is None:
        if arguments.combining and outputs == 1:
            raise InputError(
                "--combining needs several outputs; add antennas: {rx: 2} to the scenario"
            )
        return ReferenceModem(arguments.modulation, **options)
    if options:
        raise InputError(f"--{next(iter(options))} is for --modulation; set it in your own modem")
    return UserModem(ModemCode.named(arguments.modem))


def _print_points(result: dict[str, Any]) -> None:
    names = [name for name in AXES if name in result["points"][0]]
    rows = [[*(AXES[name][0] for name in names), "BER", "95% interval", "Errors", "Bits", "Theory"]]
    for point in result["points"]:
        rows.append(
            [
                *(axis_value(name, point[name]) for name in names),
                f"{point['ber']:.2e}",
                "{:.2e} to {:.2e}".format(*point["interval"]),
                *(f"{point[name]:,}" for name in ("errors", "bits")),
                f"{point['theory']:.2e}" if "theory" in point else "-",
            ]
        )
    print_table(rows, left_columns=0)


def _store(folder: Path, result: dict[str, Any]) -> None:
    from ..report.ber_plot import ber_figure
    from ..report.figures import save_figure

    as_json, as_csv, plot = (folder / name for name in _FILES)
    write_text(as_json, json.dumps(result, indent=2))
    rows = [
        point | dict(zip(("low", "high"), point["interval"], strict=True))
        for point in result["points"]
    ]
    write_csv(as_csv, [name for name in rows[0] if name != "interval"], rows)
    save_figure(ber_figure(result), plot)


def run(arguments: argparse.Namespace) -> None:
    scenario, pool = base_scenario(arguments), pool_from(arguments)
    if pool.folder and arguments.scenario:
        refuse_to_overwrite([pool.folder / name for name in _FILES], [arguments.scenario])
    result = sweep(
        scenario,
        _modem(arguments, scenario.outputs),
        arguments.symbol_rate,
        arguments.ebn0,
        dopplers_hz=arguments.doppler or (),
        spreads_s=arguments.delay_spread or (),
        bits=arguments.bits,
        seed=arguments.seed or 0,
        pool=pool,
    )
    if pool.folder:
        _store(pool.folder, result)
    print_result(result, arguments.json, _print_points)
