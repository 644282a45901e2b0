"""Measure a modem's bit and packet error rates against Eb/N0, Doppler or delay spread."""

import argparse
import json
from pathlib import Path

from ..base.errors import InputError
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_rate
from ..base.records import choice, integer, number
from ..base.results import as_json, keys_of
from ..base.text_files import write_text
from ..base.units import quantity
from ..modems.combining import METHODS
from ..modems.error_rates import DEFAULT_BITS, Modem, read_bits, read_ebn0, sweep
from ..modems.reference import BITS_PER_SYMBOL, ReferenceModem
from ..modems.results import Point, Sweep
from ..modems.user import ModemCode, UserModem
from ..report.labels import AXES, axis_value
from ..tables.csv_output import write_csv
from .arguments import add_json, add_plots, check_plots, checked
from .flags import COMMAND
from .options.pool_options import add_pool_options, pool_from
from .printing import print_result, print_table
from .scenario_options import (
    add_scenario_options,
    base_scenario,
    print_scenario_facts,
    scenario_files,
)

_FILES = ("ber.json", "ber.csv", "ber.png", "packets.png")
_PLOTS = ("bit-errors", "packets")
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
    add_plots(parser)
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


def _bit_cells(point: Point) -> dict[str, str]:
    return {
        "BER": f"{point.rates.ber:.2e}",
        "95% interval": "{:.2e} to {:.2e}".format(*point.rates.interval),
        "Errors": f"{point.rates.errors:,}",
        "Bits": f"{point.rates.bits:,}",
        "Theory": f"{point.theory:.2e}" if point.theory is not None else "-",
    }


def _packet_cells(point: Point) -> dict[str, str]:
    return {
        "PER": f"{point.rates.per:.2e}",
        "95% interval": "{:.2e} to {:.2e}".format(*point.rates.per_interval),
        "Lost": f"{point.rates.packet_errors:,}",
        "Packets": f"{point.rates.packets:,}",
        "Bits in each": f"{point.rates.packet_bits:,}",
        "Throughput": quantity(point.rates.throughput_bit_s, "bit/s"),
    }


def _print_points(result: Sweep) -> None:
    print_scenario_facts(result.facts)
    names = [name for name in AXES if name in result.points[0].setting]
    for cells_of in (_bit_cells, _packet_cells):
        rows = [
            {AXES[name][0]: axis_value(name, point.setting[name]) for name in names}
            | cells_of(point)
            for point in result.points
        ]
        print_table([list(rows[0]), *(list(row.values()) for row in rows)], left_columns=0)
        if cells_of is _bit_cells:
            print()


def _csv_row(point: Point) -> dict[str, object]:
    """The columns of bits come first, and each interval takes two."""
    keys, rates = keys_of(point), point.rates
    row = {name: value for name, value in keys.items() if name in _BIT_COLUMNS}
    row["low"], row["high"] = rates.interval
    row["per"] = rates.per
    row["per_low"], row["per_high"] = rates.per_interval
    row |= {name: keys[name] for name in _PACKET_COLUMNS}
    row["throughput_low_bit_s"], row["throughput_high_bit_s"] = rates.throughput_interval_bit_s
    return row


def _store(folder: Path, result: Sweep) -> None:
    from ..modems.plots import ber_figure, packet_figure
    from ..report.figures import save_figure

    json_file, as_csv, bit_plot, packet_plot = (folder / name for name in _FILES)
    write_text(json_file, json.dumps(as_json(result, COMMAND), indent=2))
    rows = [_csv_row(point) for point in result.points]
    write_csv(as_csv, list(rows[0]), rows)
    save_figure(ber_figure(result), bit_plot)
    save_figure(packet_figure(result), packet_plot)


def _save_plots(folder: Path, result: Sweep, force: bool) -> None:
    from ..modems.plots import ber_figure, packet_figure
    from ..report.figures import save_plots

    figures = ber_figure(result), packet_figure(result)
    save_plots(dict(zip(_PLOTS, figures, strict=True)), folder, force, [])


def run(arguments: argparse.Namespace) -> None:
    scenario, pool = base_scenario(arguments), pool_from(arguments)
    if pool.folder and arguments.scenario:
        outputs = [pool.folder / name for name in _FILES]
        refuse_to_overwrite(outputs, scenario_files(arguments, scenario))
    check_plots(arguments)
    if arguments.plots:  # A sweep may take hours, so this is not left to its end.
        from ..report.figures import check_plots_are_free

        inputs = scenario_files(arguments, scenario) if arguments.scenario else []
        check_plots_are_free(_PLOTS, Path(arguments.plots), arguments.force, list(inputs))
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
    if arguments.plots:
        _save_plots(Path(arguments.plots), result, arguments.force)
    print_result(result, arguments.json, _print_points)
