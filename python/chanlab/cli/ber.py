"""Measure a modem's bit and packet error rates against Eb/N0, Doppler or delay spread."""

import argparse
import json
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.notices import worded
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_rate
from ..base.records import choice, integer, number
from ..base.text_files import write_text
from ..base.units import quantity
from ..modems.combining import METHODS
from ..modems.error_rates import DEFAULT_BITS, Modem, read_bits, read_ebn0, sweep
from ..modems.reference import BITS_PER_SYMBOL, ReferenceModem
from ..modems.user import ModemCode, UserModem
from ..report.labels import AXES, axis_value
from ..tables.csv_output import write_csv
from .arguments import add_json, checked
from .flags import COMMAND
from .pool_options import add_pool_options, pool_from
from .printing import print_result, print_table
from .scenario_options import (
    add_scenario_options,
    base_scenario,
    print_scenario_facts,
    scenario_files,
)

_FILES = ("ber.json", "ber.csv", "ber.png", "packets.png")
_BIT_COLUMNS = (*AXES, "theory", "ber", "errors", "bits")
_PACKET_COLUMNS = ("packet_errors", "packets", "packet_bits", "throughput_bit_s")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--ebn0",
        type=checked(read_ebn0),
        nargs="+",
        metavar="DB",
        required=True,
        help="the values of Eb/N0 to measure at, which is the energy per bit over the noise "
        "density",
    )
    add(
        "--bits",
        type=checked(read_bits),
        default=DEFAULT_BITS,
        metavar="N",
        help=f"send at least so many bits for each point (default {DEFAULT_BITS})",
    )
    add(
        "--out",
        metavar="DIR",
        help="store JSON, CSV and plots in this folder; the same command then resumes a stopped "
        "run",
    )
    add_json(parser)
    add_scenario_options(parser, sweeps=True)
    group = parser.add_argument_group("modem")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add(
        "--modulation",
        type=checked(choice(BITS_PER_SYMBOL)),
        help=f"use a reference modem: {', '.join(BITS_PER_SYMBOL)}",
    )
    add(
        "--modem",
        metavar="FILE.py[:NAME]",
        help="use your own modem, from a Python file or as MODULE:NAME",
    )
    add = group.add_argument
    add(
        "--symbol-rate",
        type=checked(read_rate),
        metavar="HZ",
        required=True,
        help="symbols per second",
    )
    add(
        "--rolloff",
        type=checked(number(0.05, 1)),
        metavar="B",
        help="the roll-off of the reference modem's pulse (default 0.35)",
    )
    add(
        "--packet-bits",
        type=checked(integer(1, 1 << 20)),
        metavar="N",
        help="the bits in each frame of the reference modem (by default, slower fading gets "
        "shorter frames)",
    )
    add(
        "--combining",
        type=checked(choice(METHODS)),
        help=f"how the reference modem combines several outputs: {', '.join(METHODS)} (the "
        "default)",
    )
    add_pool_options(parser)


def _modem(arguments: argparse.Namespace, outputs: int) -> Modem:
    options = {
        name: value
        for name in ("rolloff", "combining", "packet_bits")
        if (value := getattr(arguments, name))
    }
    if arguments.modem is None:
        if arguments.combining and outputs == 1:
            raise InputError(
                "--combining needs several outputs; add antennas: {rx: 2} to the scenario"
            )
        return ReferenceModem(arguments.modulation, **options)
    if options:
        flag = next(iter(options)).replace("_", "-")
        raise InputError(f"--{flag} is for --modulation; set it in your own modem")
    return UserModem(ModemCode.named(arguments.modem))


def _bit_cells(point: dict[str, Any]) -> dict[str, str]:
    return {
        "BER": f"{point['ber']:.2e}",
        "95% interval": "{:.2e} to {:.2e}".format(*point["interval"]),
        "Errors": f"{point['errors']:,}",
        "Bits": f"{point['bits']:,}",
        "Theory": f"{point['theory']:.2e}" if "theory" in point else "-",
    }


def _packet_cells(point: dict[str, Any]) -> dict[str, str]:
    return {
        "PER": f"{point['per']:.2e}",
        "95% interval": "{:.2e} to {:.2e}".format(*point["per_interval"]),
        "Lost": f"{point['packet_errors']:,}",
        "Packets": f"{point['packets']:,}",
        "Bits in each": f"{point['packet_bits']:,}",
        "Throughput": quantity(point["throughput_bit_s"], "bit/s"),
    }


def _print_points(result: dict[str, Any]) -> None:
    print_scenario_facts(result)
    names = [name for name in AXES if name in result["points"][0]]
    for cells_of in (_bit_cells, _packet_cells):
        rows = [
            {AXES[name][0]: axis_value(name, point[name]) for name in names} | cells_of(point)
            for point in result["points"]
        ]
        print_table([list(rows[0]), *(list(row.values()) for row in rows)], left_columns=0)
        if cells_of is _bit_cells:
            print()


def _csv_rows(points: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The columns of bits come first, and each interval takes two."""
    rows = []
    for point in points:
        row = {name: value for name, value in point.items() if name in _BIT_COLUMNS}
        row["low"], row["high"] = point["interval"]
        row["per"] = point["per"]
        row["per_low"], row["per_high"] = point["per_interval"]
        row |= {name: point[name] for name in _PACKET_COLUMNS}
        row["throughput_low_bit_s"], row["throughput_high_bit_s"] = point[
            "throughput_interval_bit_s"
        ]
        rows.append(row)
    return rows


def _store(folder: Path, result: dict[str, Any]) -> None:
    from ..report.ber_plot import ber_figure, packet_figure
    from ..report.figures import save_figure

    as_json, as_csv, bit_plot, packet_plot = (folder / name for name in _FILES)
    write_text(as_json, json.dumps(result, indent=2))
    rows = _csv_rows(result["points"])
    write_csv(as_csv, list(rows[0]), rows)
    save_figure(ber_figure(result), bit_plot)
    save_figure(packet_figure(result), packet_plot)


def run(arguments: argparse.Namespace) -> None:
    scenario, pool = base_scenario(arguments), pool_from(arguments)
    if pool.folder and arguments.scenario:
        outputs = [pool.folder / name for name in _FILES]
        refuse_to_overwrite(outputs, scenario_files(arguments, scenario))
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
        _store(pool.folder, worded(result, COMMAND))
    print_result(result, arguments.json, _print_points)
