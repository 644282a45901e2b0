"""Measure a modem's bit and packet error rates against noise, Doppler or delay spread."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from ..base.errors import InputError, RunError, refusal
from ..base.notices import Notice, Option
from ..base.overwriting import refuse_to_overwrite
from ..base.quantities import read_rate
from ..base.records import choice, integer, number
from ..base.results import as_json, keys_of
from ..base.text_files import FileName, write_text
from ..modems.combining import METHODS
from ..modems.error_rates import DEFAULT_BITS, Modem, read_bits, read_ebn0, sweep
from ..modems.junit import error_xml, verdicts_xml
from ..modems.programs.packet_rates import sweep_program
from ..modems.reference import BITS_PER_SYMBOL, ReferenceModem
from ..modems.requirements import Requirement, judged
from ..modems.results import AnySweep, ProgramSweep, Sweep
from ..modems.search import Target
from ..modems.sweeps import Grid
from ..modems.user import ModemCode, UserModem
from ..scenario.schema import Scenario
from ..tables.csv_output import write_csv
from .arguments import add_json, add_plots, check_plots, checked
from .flags import COMMAND
from .options.pool_options import add_pool_options, pool_from
from .options.program_options import PROGRAM_OPTIONS, add_program_options, program_from, trials_from
from .printers.error_rates import csv_row, print_sweep
from .printers.listener import CommandListener
from .printing import print_result
from .scenario_options import add_scenario_options, base_scenario, scenario_files, swept_dopplers_hz

_JSON = "ber.json"
_CSV = "ber.csv"
_PICTURES = {"bit-errors": "ber.png", "packets": "packets.png"}  # by their names under --plots
_BIT_OPTIONS = ("ebn0", "symbol_rate", "bits", "rolloff", "packet_bits", "combining")


def _add_goals(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("searching and judging").add_argument
    add(
        "--find-snr",
        metavar="RATE",
        help="search for the SNR, or the Eb/N0, at which the packet error rate is this, such as "
        "0.1; ber=1e-3 takes the bit error rate",
    )
    add(
        "--require",
        action="append",
        metavar="RULE",
        help="end with status 1 unless this holds at every point, such as 'per<0.1'; per_high is "
        "the top of the interval, and snr what --find-snr found; it may be given again",
    )
    add("--junit", metavar="FILE.xml", help="write the verdicts of --require as JUnit XML")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--ebn0",
        type=checked(read_ebn0),
        nargs="+",
        metavar="DB",
        help="the values of Eb/N0 to measure at, which is the energy per bit over the noise "
        "density; a program takes --snr",
    )
    add(
        "--bits",
        type=checked(read_bits),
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
    add(
        "--send",
        metavar="COMMAND",
        help="use a modem that is a program; this is its sender, which writes {sent.wav}, with any "
        "extension, or else standard output",
    )
    add = group.add_argument
    add(
        "--symbol-rate",
        type=checked(read_rate),
        metavar="HZ",
        help="symbols per second; --modulation and --modem need it",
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
    add_program_options(parser)
    _add_goals(parser)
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


def _check_options(arguments: argparse.Namespace) -> None:
    """A program has an SNR and counts packets, while the other modems have Eb/N0 and bits."""
    is_program = arguments.send is not None
    modem = Option("send" if is_program else "modem" if arguments.modem else "modulation")
    level, foreign = ("snr", _BIT_OPTIONS) if is_program else ("ebn0", PROGRAM_OPTIONS)
    for name in foreign:
        if getattr(arguments, name) is None:
            continue
        if name in ("snr", "ebn0"):
            raise refusal("other_level", modem=modem, option=Option(name), level=Option(level))
        raise refusal("option_of_other_modem", modem=modem, option=Option(name))
    if getattr(arguments, level) is None and arguments.find_snr is None:
        raise refusal("level_missing", modem=modem, level=Option(level))
    if not is_program and arguments.symbol_rate is None:
        raise refusal("modem_option_missing", modem=modem, option=Option("symbol_rate"))
    if arguments.junit and not arguments.require:
        raise refusal("modem_option_missing", modem=Option("junit"), option=Option("require"))
    check_plots(arguments)


def _requirements(arguments: argparse.Namespace) -> list[Requirement]:
    requirements = [Requirement.read(text) for text in arguments.require or ()]
    for each in requirements:
        each.check_fits(has_bits=arguments.send is None, is_search=arguments.find_snr is not None)
    return requirements


def _check_outputs(arguments: argparse.Namespace, scenario: Scenario) -> None:
    """A sweep may take hours, so this is not left to its end."""
    inputs: list[FileName | None] = (
        scenario_files(arguments, scenario) if arguments.scenario else []
    )
    if arguments.send is not None:
        inputs += program_from(arguments).inputs()
    if arguments.modem:
        inputs += ModemCode.named(arguments.modem).files()
    if arguments.out:
        names = _JSON, _CSV, *_PICTURES.values()
        refuse_to_overwrite([Path(arguments.out, name) for name in names], inputs)
    if arguments.junit:
        refuse_to_overwrite([Path(arguments.junit)], inputs)
    if arguments.plots:
        from ..report.figures import check_plots_are_free

        plots = _PICTURES if arguments.send is None else ["packets"]
        check_plots_are_free(plots, Path(arguments.plots), arguments.force, inputs)


def _sweep_modem(arguments: argparse.Namespace, scenario: Scenario, target: Target | None) -> Sweep:
    return sweep(
        scenario,
        _modem(arguments, scenario.outputs),
        arguments.symbol_rate,
        arguments.ebn0 or (),
        dopplers_hz=swept_dopplers_hz(arguments, scenario),
        spreads_s=arguments.delay_spread or (),
        bits=arguments.bits or DEFAULT_BITS,
        seed=arguments.seed or 0,
        pool=pool_from(arguments),
        target=target,
    )


def _sweep_program(
    arguments: argparse.Namespace, scenario: Scenario, target: Target | None
) -> ProgramSweep:
    if target and target.name == "ber":
        raise refusal("program_has_no_ber", option=Option("find_snr"))
    if arguments.signal_power is not None:
        scenario = scenario.replace(signal_power=arguments.signal_power)
    dopplers_hz = swept_dopplers_hz(arguments, scenario)
    grid = Grid(arguments.snr or (), dopplers_hz, arguments.delay_spread or (), target)
    program, trials = program_from(arguments), trials_from(arguments)
    return sweep_program(program, scenario, grid, trials, pool_from(arguments), CommandListener())


def _figures(result: AnySweep) -> dict[str, Any]:
    from ..modems.plots import ber_figure, packet_figure, program_figure

    if isinstance(result, ProgramSweep):
        return {"packets": program_figure(result)}
    return {"bit-errors": ber_figure(result), "packets": packet_figure(result)}


def _store(folder: Path, result: AnySweep) -> None:
    from ..report.figures import save_figure

    write_text(folder / _JSON, json.dumps(as_json(result, COMMAND), indent=2))
    rows = [csv_row(point) for point in result.points]
    write_csv(folder / _CSV, list(rows[0]), rows)
    for name, figure in _figures(result).items():
        save_figure(figure, folder / _PICTURES[name])


def _write_junit(arguments: argparse.Namespace, xml: str) -> None:
    if arguments.junit:
        Path(arguments.junit).parent.mkdir(parents=True, exist_ok=True)
        write_text(arguments.junit, xml)


def _report(arguments: argparse.Namespace, result: AnySweep) -> None:
    verdicts = result.requirements or []
    warnings = [each.worded(COMMAND) for each in result.warnings]
    _write_junit(arguments, verdicts_xml(result.modem, verdicts, warnings, COMMAND))
    if arguments.out:
        _store(Path(arguments.out), result)
    if arguments.plots:
        from ..report.figures import save_plots

        save_plots(_figures(result), Path(arguments.plots), arguments.force, [])
    failed = sum(not each.met for each in verdicts)
    failure = Notice("requirements_not_met", failed=failed, checks=len(verdicts))
    if failed and arguments.json:  # The error's JSON then holds the whole result.
        raise RunError(failure, **keys_of(result))
    print_result(result, arguments.json, print_sweep)
    if failed:
        sys.stdout.flush()
        raise RunError(failure)


def run(arguments: argparse.Namespace) -> None:
    _check_options(arguments)
    requirements, scenario = _requirements(arguments), base_scenario(arguments)
    target = None if arguments.find_snr is None else Target.read(arguments.find_snr)
    _check_outputs(arguments, scenario)
    rules = [each.text for each in requirements]
    # Whatever ends the sweep, the report of an earlier one must not be taken for this one's.
    _write_junit(arguments, error_xml(rules, str(Notice("sweep_unfinished"))))
    result: AnySweep
    try:
        if arguments.send is None:
            result = judged(_sweep_modem(arguments, scenario, target), requirements)
        else:
            result = judged(_sweep_program(arguments, scenario, target), requirements)
    except (InputError, RunError) as error:
        _write_junit(arguments, error_xml(rules, error.notice.worded(COMMAND)))
        raise
    _report(arguments, result)
